export * from './bus.js';
export * from './message.js';
export type { Work } from './responder.js';
export * from './stream-size.js';
