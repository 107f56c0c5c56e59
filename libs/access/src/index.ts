export * from './access.js';
export * from './ace.js';
export * from './ace-text.js';
export * from './holder.js';
export * from './rights.js';
