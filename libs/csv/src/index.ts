export * from './csv-line.js';
export * from './formula-guard.js';
