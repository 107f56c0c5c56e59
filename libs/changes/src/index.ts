export * from './change-listener.js';
export * from './change-stream.js';
