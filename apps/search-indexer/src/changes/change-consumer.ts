import { ChangeListener, ChangeStream, type ChangeEvent } from '#changes';
import { ServiceContext } from '#service';
import { Injectable } from '@nestjs/common';
import { ChangeQueue } from './change-queue.js';

/** Turns change events into indexing jobs. */
@Injectable()
export class ChangeConsumer extends ChangeListener {
  constructor(
    context: ServiceContext,
    stream: ChangeStream,
    private readonly queue: ChangeQueue,
  ) {
    super({ name: 'search-indexer' }, stream, context);
  }

  protected hear(events: ChangeEvent[]): Promise<void> {
    return this.queue.add(events.map(({ id }) => id));
  }
}
