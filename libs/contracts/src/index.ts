export * from './caller.js';
export * from './errors/api-error.js';
export * from './errors/catalogue.js';
export * from './operation.js';
export * from './read-json.js';
export * from './routes.js';
export * from './validate.js';
export * from './value-schemas.js';
export * from './wording.js';

export * from './actors/index.js';
export * from './graph/index.js';
export * from './iam/index.js';
export * from './nodes/index.js';
export * from './registry/index.js';
export * from './search/index.js';
export * from './sendings/index.js';
export * from './signals/index.js';
