export * from './export-text.js';
export * from './usual-fields.js';
export * from './whole-nodes.js';
