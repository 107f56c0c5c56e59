export * from './elasticsearch-access.js';
export * from './limits.js';
export * from './settings.js';
