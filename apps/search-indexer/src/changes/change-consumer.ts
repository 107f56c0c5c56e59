import { JobQueues, type JobQueue } from '#queue';
import { BackgroundLoop, ServiceContext } from '#service';
import type { ConsumerMessages } from '@nats-io/jetstream';
import { Injectable } from '@nestjs/common';
import { CHANGE_WORKERS } from '../writing/claims.js';
import { ChangeStream, type ChangeNotice } from './change-stream.js';
import { ChangeWorker } from './change-worker.js';

const RETRY_MS = 250;
const MAX_WAITING_FOR_REPEAT = 20;
// One quick retry covers a brief failure. The relay announces again whatever still fails.
const JOB_OPTIONS = { attempts: 2, backoff: { type: 'fixed', delay: 100 } };

/** Turns change notices into indexing jobs. They have a queue of their own, so no rebuild delays them. */
@Injectable()
export class ChangeConsumer extends BackgroundLoop {
  private readonly queue: JobQueue<{ ids: string[] }>;
  private messages?: ConsumerMessages;

  constructor(
    { bus, log }: ServiceContext,
    private readonly stream: ChangeStream,
    queues: JobQueues,
    worker: ChangeWorker,
  ) {
    super({ name: 'Receiving changes', intervalMs: RETRY_MS }, log);
    this.queue = queues.open({
      name: 'search-changes',
      concurrency: CHANGE_WORKERS,
      handle: ({ ids }) => worker.index(ids),
    });
    // A JetStream fetch does not survive a reconnect, so it is ended and the next round starts another.
    bus.onConnectionChange(() => this.messages?.stop());
    this.stopping.addEventListener('abort', () => this.messages?.stop());
  }

  protected async round(): Promise<void> {
    await this.stream.receive(async (messages) => {
      this.messages = messages;
      if (this.stopping.aborted) messages.stop();
      for await (const message of messages) {
        // Acknowledged even if the queue is down: the rows stay in the outbox, and are announced again.
        await this.enqueue(message.json<ChangeNotice>()).finally(() => message.ack());
      }
    });
    this.loop.wake();
  }

  /** Repeated notices would pile up while the workers are stuck, so a long queue accepts only one at a time. */
  private async enqueue({ ids, isRepeat }: ChangeNotice): Promise<void> {
    const isDeduplicated = isRepeat && (await this.queue.waitingCount()) >= MAX_WAITING_FOR_REPEAT;
    await this.queue.add([{ ids }], {
      ...JOB_OPTIONS,
      ...(isDeduplicated && { deduplication: { id: 'repeat' } }),
    });
  }
}
