export * from './aggregate.js';
export { instantAfter } from './clock.js';
export * from './event-store.js';
export * from './event-transaction.js';
export * from './history.js';
export * from './outbox.js';
export * from './redact.js';
export type { ReplayResult } from './replay/replay.js';
export * from './stream.js';
