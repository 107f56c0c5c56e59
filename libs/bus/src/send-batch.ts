import type { NatsConnection, Payload } from '@nats-io/transport-node';
import type { Logger } from 'pino';

/**
 * Sends the messages of one turn of the event loop together, in order. The NATS client would otherwise make a system
 * call for each, and under load those calls are the largest cost of a request.
 */
export class SendBatch {
  private readonly waiting: { subject: string; payload: Payload; reply?: string }[] = [];

  constructor(
    private readonly connection: NatsConnection,
    private readonly log: Logger,
  ) {}

  add(subject: string, payload: Payload, reply?: string): void {
    if (this.waiting.push({ subject, payload, reply }) === 1) setImmediate(() => this.send());
  }

  send(): void {
    for (const { subject, payload, reply } of this.waiting.splice(0)) {
      if (this.connection.isClosed()) return;
      try {
        this.connection.publish(subject, payload, { reply });
      } catch (error) {
        this.log.error({ err: error, subject }, 'A message could not be sent');
      }
    }
  }
}
