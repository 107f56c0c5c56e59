import { ApiError, type ServiceName } from '#contracts';
import { createInbox, type Msg, type NatsConnection } from '@nats-io/transport-node';
import { FrameKind } from './frame.js';
import type { Body, Message, ReplyHead, RequestHead } from './message.js';
import type { Chunker } from './chunker.js';
import type { SendBatch } from './send-batch.js';

export interface PendingRequest {
  reply: Promise<Message<ReplyHead>>;
  /** Tells the handler that nobody waits any more, and rejects `reply`. */
  cancel(): void;
}

interface Waiter {
  service: ServiceName;
  silentSeconds: number;
  resolve(reply: Message<ReplyHead>): void;
  reject(error: ApiError): void;
}

// The responder sends `stillWorking` every two seconds, so a long silence means that its process is gone.
const MAX_SILENT_SECONDS = 10;

/** Sends requests and matches their replies. It has one inbox and one timer for all of them. */
export class Requester {
  private readonly inbox = createInbox();
  private readonly waiters = new Map<string, Waiter>();
  private readonly clock = setInterval(() => this.failSilent(), 1000).unref();
  private sent = 0;

  constructor(
    connection: NatsConnection,
    private readonly outgoing: SendBatch,
    private readonly chunker: Chunker,
    private readonly cancelSubject: string,
  ) {
    connection.subscribe(`${this.inbox}.*`, {
      callback: (error, reply) => void (error ?? this.receive(reply)),
    });
  }

  send(service: ServiceName, subject: string, head: RequestHead, body: Body): PendingRequest {
    const replyTo = `${this.inbox}.${this.sent++}`;
    const reply = new Promise<Message<ReplyHead>>((resolve, reject) => {
      this.outgoing.add(subject, this.chunker.pack(head, body), replyTo);
      this.waiters.set(replyTo, { service, silentSeconds: 0, resolve, reject });
    });
    const cancel = () => {
      const waiter = this.take(replyTo);
      if (!waiter) return;
      waiter.reject(new ApiError('CANCELLED', 'The request was cancelled'));
      this.outgoing.add(this.cancelSubject, replyTo);
    };
    return { reply, cancel };
  }

  failAll(reason: string): void {
    for (const replyTo of [...this.waiters.keys()]) this.fail(replyTo, reason);
  }

  close(): void {
    clearInterval(this.clock);
    this.failAll('was cut off by a shutdown');
  }

  private receive(reply: Msg): void {
    const waiter = this.waiters.get(reply.subject);
    if (!waiter) return;
    if (reply.data.length === 0) return this.fail(reply.subject, 'is not running');
    if (reply.data[0] === FrameKind.stillWorking) {
      waiter.silentSeconds = 0;
      return;
    }
    this.waiters.delete(reply.subject);
    const message = this.chunker.unpack<ReplyHead>(reply.data);
    if (!(message instanceof Promise)) return waiter.resolve(message);
    message.then(
      (whole) => waiter.resolve(whole),
      () => waiter.reject(unavailable(waiter.service, 'broke off its answer')),
    );
  }

  private failSilent(): void {
    for (const [replyTo, waiter] of this.waiters) {
      if (++waiter.silentSeconds > MAX_SILENT_SECONDS) this.fail(replyTo, 'stopped answering');
    }
  }

  private fail(replyTo: string, reason: string): void {
    const waiter = this.take(replyTo);
    waiter?.reject(unavailable(waiter.service, reason));
  }

  private take(replyTo: string): Waiter | undefined {
    const waiter = this.waiters.get(replyTo);
    this.waiters.delete(replyTo);
    return waiter;
  }
}

export function unavailable(service: ServiceName, reason: string): ApiError {
  return new ApiError('SERVICE_UNAVAILABLE', `The service ${service} ${reason}`, { service });
}
