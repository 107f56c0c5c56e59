export * from './keyset.js';
export * from './parameters.js';
