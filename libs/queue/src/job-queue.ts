import type { Logger } from '#service';
import type { Settings } from '#settings';
import { RETRY_PAUSE_MS, ThrottledWarnings, withDeadline } from '#waiting';
import type { JobsOptions } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import { openBackend, type Backend, type Processor } from './backends.js';

export interface QueueDefinition<Data> {
  name: string;
  /** Jobs that this replica runs at a time. */
  concurrency: number;
  /** Throwing fails the attempt. `attempt` starts at 1. */
  handle(data: Data, attempt: number): Promise<void>;
}

export type JobOptions = Pick<JobsOptions, 'attempts' | 'backoff' | 'delay' | 'jobId' | 'deduplication'>;

const ANSWER_DEADLINE = { ms: 3000, error: () => new Error('The queue does not answer') };
const CLOSE_DEADLINE = { ...ANSWER_DEADLINE, ms: 1000 };

const WORKER_OPTIONS = {
  // Started only once ready: a worker whose first connection failed would retry in a busy loop and freeze the
  // process.
  autorun: false,
  // The job of a worker that died runs again once its lock has run out.
  lockDuration: 15_000,
  stalledInterval: 5000,
  runRetryDelay: RETRY_PAUSE_MS,
  removeOnComplete: { count: 0 },
  removeOnFail: { count: 0 },
};

/**
 * A BullMQ queue with this replica's worker, on Redis if it is configured and else on PostgreSQL.
 * A job may run twice or be lost with Redis, so its owner must keep the work to do in a table.
 */
export class JobQueue<Data> {
  private backend: Backend;
  private readonly running = new Set<Promise<void>>();
  private readonly warnings: ThrottledWarnings;
  private isClosing = false;

  constructor(
    private readonly definition: QueueDefinition<Data>,
    private readonly settings: Settings,
    log: Logger,
  ) {
    this.warnings = new ThrottledWarnings(log);
    this.backend = this.open();
  }

  /** Rejects promptly while the queue's server is down. */
  async add(jobs: readonly Data[], options: JobOptions = {}): Promise<void> {
    const opts = { removeOnComplete: true, removeOnFail: true, ...options };
    const { name } = this.definition;
    const { queue } = this.backend;
    // On PostgreSQL, the bulk form takes milliseconds longer.
    await withDeadline<unknown>(ANSWER_DEADLINE, () =>
      jobs.length === 1
        ? queue.add(name, jobs[0], opts)
        : queue.addBulk(jobs.map((data) => ({ name, data, opts }))),
    );
  }

  waitingCount(): Promise<number> {
    return withDeadline(ANSWER_DEADLINE, () => this.backend.queue.getWaitingCount());
  }

  /** Lets the running jobs finish, and does not wait for a server that is down. */
  async close(): Promise<void> {
    if (this.isClosing) return;
    this.isClosing = true;
    await this.shut(this.backend);
  }

  private open(): Backend {
    const { name, concurrency } = this.definition;
    const processor: Processor = (job) => this.run(job.data as Data, job.attemptsMade + 1);
    const backend = openBackend(this.settings, name, processor, { ...WORKER_OPTIONS, concurrency });
    const ends = [backend.queue, backend.worker];
    for (const end of ends) end.on('error', (error) => this.warn(error));
    Promise.all(ends.map((end) => end.waitUntilReady()))
      .then(() => backend.worker.run())
      .catch((error: Error) => {
        this.warn(error);
        return this.reopen();
      });
    return backend;
  }

  /** BullMQ recovers from an outage by itself, except from one that strikes while it first connects. */
  private async reopen(): Promise<void> {
    await sleep(RETRY_PAUSE_MS, undefined, { ref: false });
    if (!this.isClosing) await this.shut(this.backend);
    if (!this.isClosing) this.backend = this.open();
  }

  private async shut(backend: Backend): Promise<void> {
    const { queue, worker } = backend;
    const closed = Promise.allSettled([worker.close(), queue.waitUntilReady().finally(() => queue.close())]);
    await Promise.allSettled(this.running);
    await withDeadline(CLOSE_DEADLINE, () => closed).catch(() => undefined);
    backend.disconnect();
  }

  private run(data: Data, attempt: number): Promise<void> {
    const work = this.definition.handle(data, attempt).finally(() => this.running.delete(work));
    this.running.add(work);
    return work;
  }

  private warn(error: Error): void {
    if (this.isClosing) return;
    this.warnings.warn({ queue: this.definition.name, reason: String(error) }, 'The queue is out of reach');
  }
}
