import { Database } from '#database';
import { JobQueues, type JobQueue } from '#queue';
import { Injectable } from '@nestjs/common';
import { BatchWorker, IS_WANTED } from '../jobs/batch-worker.js';
import { BATCH_WORKERS } from '../writing/claims.js';

const BATCHES_PER_DISPATCH = 64;

/** Refills the queue from `search_batches` whenever it is empty, which also restores lost queue jobs. */
@Injectable()
export class BatchDispatcher {
  private readonly queue: JobQueue<{ batchId: string }>;
  private afterBatch = (): void => undefined;

  constructor(
    private readonly database: Database,
    queues: JobQueues,
    worker: BatchWorker,
  ) {
    this.queue = queues.open({
      name: 'search-batches',
      concurrency: BATCH_WORKERS,
      handle: ({ batchId }) => worker.run(batchId).then(this.afterBatch),
    });
  }

  onBatchEnd(listener: () => void): void {
    this.afterBatch = listener;
  }

  async dispatch(): Promise<void> {
    const [left] = await this.database.query('select from search_batches limit 1');
    if (!left || (await this.queue.waitingCount()) > 0) return;
    // Jobs take turns, so that a small job does not wait for the whole of a large one.
    const due = await this.database.query<{ batchId: string }>(
      `with unwanted as (
         delete from search_batches
          where id in (select id from search_batches where not ${IS_WANTED} for update skip locked)
       ), free as (
         select id, job_id from search_batches where due_at <= now() and ${IS_WANTED} for key share skip locked
       )
       select id as "batchId" from free
        order by row_number() over (partition by job_id order by id) limit ${BATCHES_PER_DISPATCH}`,
    );
    if (due.length > 0) await this.queue.add(due);
  }
}
