import { ChangeListener, ChangeStream, type ChangeEvent } from '#changes';
import { ServiceContext } from '#service';
import { Injectable } from '@nestjs/common';
import { WebhookDispatcher } from './webhook-dispatcher.js';

/** Has webhooks dispatched as soon as a change may concern them. */
@Injectable()
export class WebhookListener extends ChangeListener {
  constructor(
    context: ServiceContext,
    stream: ChangeStream,
    private readonly dispatcher: WebhookDispatcher,
  ) {
    super({ name: 'webhooks' }, stream, context);
  }

  protected hear(events: ChangeEvent[]): void {
    this.dispatcher.wakeFor(events.flatMap(({ ids }) => Object.keys(ids)));
  }
}
