import { BackgroundLoop, type ServiceContext } from '#service';
import { RETRY_PAUSE_MS } from '#waiting';
import type { ConsumerMessages } from '@nats-io/jetstream';
import type { ChangeEvent, ChangeStream, Consumer } from './change-stream.js';

/** Base class for a Nest provider that consumes change events for as long as its service is up. */
export abstract class ChangeListener extends BackgroundLoop {
  private messages?: ConsumerMessages;

  constructor(
    private readonly consumer: Consumer,
    private readonly stream: ChangeStream,
    { bus, log }: ServiceContext,
  ) {
    super({ name: 'Receiving changes', intervalMs: RETRY_PAUSE_MS }, log);
    // A JetStream fetch does not survive a reconnect, so it is ended and the next round starts another.
    bus.onConnectionChange(() => this.messages?.stop());
    this.stopping.addEventListener('abort', () => this.messages?.stop());
  }

  protected abstract hear(events: ChangeEvent[]): void | Promise<void>;

  protected async round(): Promise<void> {
    await this.stream.receive(this.consumer, async (messages) => {
      this.messages = messages;
      if (this.stopping.aborted) messages.stop();
      for await (const message of messages) await this.hear(message.json<ChangeEvent[]>());
    });
    this.loop.wake();
  }
}
