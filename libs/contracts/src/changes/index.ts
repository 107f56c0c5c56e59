export * from './feed.js';
export * from './live.js';
export * from './webhooks.js';
