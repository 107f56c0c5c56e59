import { openPool } from '#database';
import type { Settings } from '#settings';
import {
  createPostgresBackend,
  DEFAULT_SCHEMA,
  Queue,
  runMigrations,
  Worker,
  type WorkerOptions,
} from 'bullmq';
import type { Pool } from 'pg';
import { connectToRedis } from './redis.js';

type AnyQueue = Pick<Queue, 'add' | 'addBulk' | 'getWaitingCount' | 'waitUntilReady' | 'close'> & Emitting;
type AnyWorker = Pick<Worker, 'waitUntilReady' | 'run' | 'close'> & Emitting;
type Emitting = { on(event: 'error', listener: (error: Error) => void): unknown };

/** The producer and the worker of one BullMQ queue. */
export interface Backend {
  queue: AnyQueue;
  worker: AnyWorker;
  /** Ends the connections that closing the queue and the worker leaves open. */
  disconnect(): void;
}

export type Processor = (job: { data: unknown; attemptsMade: number }) => Promise<void>;

export function openBackend(
  settings: Settings,
  name: string,
  processor: Processor,
  options: Omit<WorkerOptions, 'connection'>,
): Backend {
  const { redisUrl, namespace } = settings;
  if (!redisUrl) {
    const connection = queuePool(settings.databaseUrl, name);
    const qualified = `${namespace}-${name}`;
    return {
      queue: new Queue(qualified, { connection }, createPostgresBackend),
      worker: new Worker(qualified, processor, { ...options, connection }, createPostgresBackend),
      disconnect: () => void connection.end().catch(() => undefined),
    };
  }

  // In an outage, adding a job fails at once, while the worker keeps retrying.
  const producing = connectToRedis(redisUrl, { enableOfflineQueue: false });
  const working = connectToRedis(redisUrl, { maxRetriesPerRequest: null });
  return {
    queue: new Queue(name, { connection: producing, prefix: namespace }),
    worker: new Worker(name, processor, { ...options, connection: working, prefix: namespace }),
    disconnect() {
      producing.disconnect();
      working.disconnect();
    },
  };
}

/** BullMQ's own pool would stay on a standby, and would end the process if a connection broke while it migrates. */
function queuePool(url: string, name: string): Pool {
  let isMigrated = false;
  return openPool({
    url,
    applicationName: `ordna-queue-${name}`,
    // One of these listens for jobs.
    max: 4,
    // Whoever adds a job can add it again, so a queue need not wait for the disk.
    parameters: { search_path: DEFAULT_SCHEMA, synchronous_commit: 'off' },
    async onConnect(connection) {
      if (!isMigrated) await runMigrations(connection);
      isMigrated = true;
    },
  });
}
