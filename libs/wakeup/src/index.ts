export * from './loop.js';
export * from './throttled-warnings.js';
export * from './wakeup.js';
