import { withServerSettings } from '#database';
import type { Settings } from '#settings';
import { createPostgresBackend, Queue, Worker, type WorkerOptions } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';

export type AnyQueue = Pick<Queue, 'add' | 'addBulk' | 'getWaitingCount' | 'waitUntilReady' | 'close'> &
  Emitting;
export type AnyWorker = Pick<Worker, 'waitUntilReady' | 'run' | 'close'> & Emitting;
type Emitting = { on(event: 'error', listener: (error: Error) => void): unknown };

/** BullMQ's two ends of one queue. */
export interface Backend {
  queue: AnyQueue;
  worker: AnyWorker;
  /** Ends the connections that closing the queue and the worker leaves open. */
  disconnect(): void;
}

type Processor = (job: { data: unknown; attemptsMade: number }) => Promise<void>;

export function openBackend(
  settings: Settings,
  name: string,
  processor: Processor,
  options: Omit<WorkerOptions, 'connection'>,
): Backend {
  const { redisUrl, namespace } = settings;
  if (!redisUrl) {
    const connection = {
      // Whoever adds a job can add it again, so a queue need not wait for the disk.
      ...withServerSettings(settings.databaseUrl, { synchronous_commit: 'off', jit: 'off' }),
      application_name: `ordna-queue-${name}`,
      max: 2,
      migrate: true,
    };
    const qualified = `${namespace}-${name}`;
    return {
      queue: new Queue(qualified, { connection }, createPostgresBackend),
      worker: new Worker(qualified, processor, { ...options, connection }, createPostgresBackend),
      disconnect() {},
    };
  }

  const connect = (redisOptions: RedisOptions) =>
    new Redis(redisUrl, { retryStrategy: () => 250, ...redisOptions }).on('error', () => undefined);
  // A producer hears of an outage at once, while a worker waits it out.
  const producing = connect({ enableOfflineQueue: false });
  const working = connect({ maxRetriesPerRequest: null });
  return {
    queue: new Queue(name, { connection: producing, prefix: namespace }),
    worker: new Worker(name, processor, { ...options, connection: working, prefix: namespace }),
    disconnect() {
      producing.disconnect();
      working.disconnect();
    },
  };
}
