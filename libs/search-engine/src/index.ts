export {
  attributeFieldsOf,
  attributeNameOf,
  canPushField,
  canPushFilter,
  fieldsIn,
  isLaterAttribute,
  MAX_FILTER_VALUES,
} from './attributes.js';
export * from './documents/affected-ids.js';
export * from './documents/build-document.js';
export * from './documents/load-contents.js';
export * from './engine-errors.js';
export * from './engine.js';
export * from './generation.js';
export * from './search-engine.module.js';
export { dropEmbeddedIndex } from './postgres/postgres-engine.js';
export * from './reader/search-reader.js';
export * from './reader/search-reader.module.js';
export * from './search-request.js';
