import { Database } from '#database';
import { JobQueues, type JobQueue } from '#queue';
import { BackgroundLoop, LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { Courier } from './courier.js';
import { IS_TO_BE_ERASED, RecipientErasure } from './recipient-erasure.js';

const ROUND_MS = 1000;
const JOBS_PER_ROUND = 200;

/** Queues the due rows of `outgoing_mail`. This starts retries, and restores jobs that Redis has lost. */
@Injectable()
export class Dispatcher extends BackgroundLoop {
  private readonly queue: JobQueue<string>;

  constructor(
    private readonly database: Database,
    private readonly erasure: RecipientErasure,
    private readonly courier: Courier,
    queues: JobQueues,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Dispatching mail', intervalMs: ROUND_MS, startsEarly: true }, log);
    this.queue = queues.open({ name: 'sendings', concurrency: 4, handle: (id) => courier.attempt(id) });
  }

  /** Queues a new mail without waiting for the next round. If this fails, that round queues it. */
  enqueueNow(sendingId: string): void {
    this.enqueue(sendingId).catch(() => undefined);
  }

  private enqueue(sendingId: string): Promise<void> {
    return this.queue.add([sendingId], { jobId: sendingId });
  }

  protected async round(): Promise<void> {
    try {
      await this.erasure.eraseIfAsked();
    } finally {
      await Promise.all((await this.findDue()).map(({ id }) => this.enqueue(id)));
    }
  }

  /** Leaves out mail to a deleted principal, whose erasure may have failed. */
  private async findDue(): Promise<{ id: string }[]> {
    try {
      return await this.database.query<{ id: string }>(
        `select sending_id as id from outgoing_mail
          where due_at <= now()
            and not exists (select from recipient_erasures, sendings where sendings.id = sending_id and ${IS_TO_BE_ERASED})
          order by due_at limit $1`,
        [JOBS_PER_ROUND],
      );
    } catch (error) {
      this.courier.pauseClaims();
      throw error;
    }
  }
}
