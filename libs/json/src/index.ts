export * from './count-values.js';
export * from './exact-number.js';
export * from './json-pieces.js';
export * from './parse-json.js';
export * from './parse-request-json.js';
