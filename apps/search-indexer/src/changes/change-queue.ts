import { JobQueues, type JobQueue } from '#queue';
import { BackgroundLoop, LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { CHANGE_WORKERS, Claims } from '../writing/claims.js';
import { ChangeWorker } from './change-worker.js';

const IDS_PER_JOB = 200;
const ROWS_PER_ROUND = 1000;
const ROUND_MS = 500;
const MAX_WAITING_FOR_REPEAT = 20;
// One quick retry covers a brief failure. Whatever still fails becomes overdue.
const JOB_OPTIONS = { attempts: 2, backoff: { type: 'fixed', delay: 100 } };

/** The wait before a row is queued again. It doubles with each rejection after the fifth, up to 32 s. */
const REPEAT_AFTER = `interval '2 seconds' * (1 << least(greatest(rejections - 5, 0), 4))`;

// Rows in progress are locked, so this finds only those whose event or job was lost, failed or is still queued. The
// longest wait goes first, or rows that keep failing would crowd out all later ones.
const TAKE_OVERDUE = `
  with due as materialized (
    select id from pending_changes where published_at is null or published_at < now() - ${REPEAT_AFTER}
     order by published_at nulls first, id limit ${ROWS_PER_ROUND} for update skip locked
  )
  update pending_changes set published_at = now() where id in (select id from due) returning id`;

/**
 * The jobs that index rows of `pending_changes`. They have a queue of their own, so no rebuild delays them. A row is
 * queued again and again until it is indexed, so losing JetStream or Redis loses nothing.
 */
@Injectable()
export class ChangeQueue extends BackgroundLoop {
  private readonly queue: JobQueue<{ ids: string[] }>;

  constructor(
    private readonly claims: Claims,
    queues: JobQueues,
    worker: ChangeWorker,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Queueing overdue changes', intervalMs: ROUND_MS }, log);
    this.queue = queues.open({
      name: 'search-changes',
      concurrency: CHANGE_WORKERS,
      handle: ({ ids }) => worker.index(ids),
    });
  }

  /** Repeats would pile up while the workers are stuck, so a long queue accepts only one at a time. */
  async add(ids: string[], { isRepeat = false } = {}): Promise<void> {
    for (let start = 0; start < ids.length; start += IDS_PER_JOB) {
      const isDeduplicated = isRepeat && (await this.queue.waitingCount()) >= MAX_WAITING_FOR_REPEAT;
      await this.queue.add([{ ids: ids.slice(start, start + IDS_PER_JOB) }], {
        ...JOB_OPTIONS,
        ...(isDeduplicated && { deduplication: { id: 'repeat' } }),
      });
    }
  }

  /** Queues the oldest rows that no worker has taken, without waiting for their events. */
  async addUntried(): Promise<void> {
    const rows = await this.claims.query<{ id: string }>(
      `select id from pending_changes where attempts = 0 order by id limit ${IDS_PER_JOB} for update skip locked`,
    );
    await this.add(
      rows.map(({ id }) => id),
      { isRepeat: true },
    );
  }

  protected async round(): Promise<void> {
    const rows = await this.claims.query<{ id: string }>(TAKE_OVERDUE);
    await this.add(
      rows.map(({ id }) => id),
      { isRepeat: true },
    );
  }
}
