export * from './decimal.js';
export * from './minor-units.js';
export * from './totals.js';
