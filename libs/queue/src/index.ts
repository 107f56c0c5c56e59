export * from './job-queue.js';
export * from './job-queues.js';
export { tryRedis } from './redis.js';
