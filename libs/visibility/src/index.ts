export * from './condition.js';
export * from './visibility.js';
