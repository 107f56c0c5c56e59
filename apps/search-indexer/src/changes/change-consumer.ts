import { ChangeListener, ChangeStream, type ChangeEvent } from '#changes';
import { searchAwaitedTopic } from '#contracts';
import { ServiceContext } from '#service';
import { Wakeup } from '#waiting';
import { Injectable } from '@nestjs/common';
import { ChangeQueue } from './change-queue.js';

const JOB_EVERY_MS = 500;
/** A client that has just waited for its write is likely to wait for its next one. */
const HURRY_MS = 1000;
const EVENT_PATIENCE_MS = 200;

/**
 * Turns change events into indexing jobs. A job costs much the same however little it holds, so under a stream of
 * writes it gathers them for a moment, unless a search is waiting.
 */
@Injectable()
export class ChangeConsumer extends ChangeListener {
  private readonly hurry = new Wakeup();
  private readonly gathered: string[] = [];
  private lastJobAt = -Infinity;
  private hurriedUntil = 0;

  constructor(
    context: ServiceContext,
    stream: ChangeStream,
    private readonly queue: ChangeQueue,
  ) {
    super({ name: 'search-indexer' }, stream, context);
    context.bus.subscribe(searchAwaitedTopic, () => {
      this.hurriedUntil = performance.now() + HURRY_MS;
      this.hurry.notify();
      // Events pause for seconds while JetStream elects a leader, so a waiting search does not rely on them.
      if (performance.now() - this.lastJobAt < EVENT_PATIENCE_MS) return;
      this.lastJobAt = performance.now();
      this.queue.addUntried().catch(this.note);
    });
    this.stopping.addEventListener('abort', () => this.hurry.notify());
  }

  protected hear(events: ChangeEvent[]): void {
    const isFirst = this.gathered.length === 0;
    for (const { id } of events) this.gathered.push(id);
    if (isFirst) this.addJob().catch(this.note);
  }

  /** The queue finds overdue changes by itself, so a job that cannot be added is only late. */
  private readonly note = (err: unknown) => this.log.debug({ err }, 'A change was not queued');

  private async addJob(): Promise<void> {
    const now = performance.now();
    const restMs = now < this.hurriedUntil ? 0 : this.lastJobAt + JOB_EVERY_MS - now;
    if (restMs > 0) await this.hurry.waitAfter(this.hurry.count, restMs);
    this.lastJobAt = performance.now();
    await this.queue.add(this.gathered.splice(0));
  }
}
