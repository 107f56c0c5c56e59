export { endOrphans } from './termination.js';
export * from './managed-process.js';
export * from './pid-file.js';
export * from './ports.js';
export * from './service-process.js';
