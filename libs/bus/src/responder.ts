import { ApiError, clientHungUp } from '#contracts';
import type { Msg, NatsConnection, Subscription } from '@nats-io/transport-node';
import type { Logger } from 'pino';
import { FrameKind } from './frame.js';
import { Reply, type Message, type RequestHead } from './message.js';
import type { Chunker } from './chunker.js';
import type { SendBatch } from './send-batch.js';

/** One request in progress. */
export class Work {
  private controller?: AbortController;

  /** Aborts when the client hangs up. It is made on first use, as most handlers never ask. */
  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  cancel(reason = clientHungUp()): void {
    (this.controller ??= new AbortController()).abort(reason);
  }
}

export type Handler = (request: Message<RequestHead>, work: Work) => Promise<Reply>;

const STILL_WORKING = Uint8Array.of(FrameKind.stillWorking);

/** Answers requests, sharing each subject with the other replicas. */
export class Responder {
  private readonly subscriptions: Subscription[] = [];
  private readonly running = new Map<string, Work>();
  private readonly clock = setInterval(() => this.reportProgress(), 2000).unref();
  private onIdle?: () => void;

  constructor(
    private readonly connection: NatsConnection,
    private readonly outgoing: SendBatch,
    private readonly chunker: Chunker,
    cancelSubject: string,
    private readonly log: Logger,
  ) {
    connection.subscribe(cancelSubject, {
      callback: (error, message) => void (error ?? this.running.get(message.string())?.cancel()),
    });
  }

  serve(subject: string, handler: Handler): void {
    const callback = (error: Error | null, request: Msg) => void (error ?? this.answer(request, handler));
    this.subscriptions.push(this.connection.subscribe(subject, { queue: 'replicas', callback }));
  }

  /** Takes no more requests, and gives those in progress some time to finish. */
  async close(graceMs = 5000): Promise<void> {
    for (const subscription of this.subscriptions.splice(0)) subscription.unsubscribe();
    if (this.running.size > 0) {
      await new Promise<void>((resolve) => {
        this.onIdle = resolve;
        setTimeout(resolve, graceMs).unref();
      });
    }
    const stopped = new ApiError('SERVICE_UNAVAILABLE', 'The request was cut off by a shutdown');
    for (const work of this.running.values()) work.cancel(stopped);
    clearInterval(this.clock);
  }

  private async answer(request: Msg, handler: Handler): Promise<void> {
    const replyTo = request.reply;
    if (!replyTo) return;
    const work = new Work();
    this.running.set(replyTo, work);
    let reply: Reply;
    try {
      reply = await handler(await this.chunker.unpack<RequestHead>(request.data), work);
    } catch (error) {
      this.log.warn({ err: error, subject: request.subject }, 'A request could not be read');
      reply = Reply.error(new ApiError('SERVICE_UNAVAILABLE', 'The request was lost on the bus'));
    }
    this.running.delete(replyTo);
    this.outgoing.add(replyTo, this.chunker.pack(reply.head, reply.body));
    if (this.running.size === 0) this.onIdle?.();
  }

  private reportProgress(): void {
    for (const replyTo of this.running.keys()) this.outgoing.add(replyTo, STILL_WORKING);
  }
}
