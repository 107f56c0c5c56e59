import {
  ApiError,
  type ErrorDescription,
  type Operation,
  type Parsed,
  type Sent,
  type Topic,
} from '#contracts';
import { parseJson } from '#json';
import type { Settings } from '#settings';
import type { NatsConnection } from '@nats-io/transport-node';
import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import { connectToNats } from './connect.js';
import type { Body, RequestHead } from './message.js';
import { Chunker } from './chunker.js';
import { Requester, unavailable, type PendingRequest } from './requester.js';
import { Responder, type Handler } from './responder.js';
import { SendBatch } from './send-batch.js';

/** A service's connection to NATS: requests of any size, and broadcasts. */
export class Bus {
  private readonly outgoing: SendBatch;
  private readonly requester: Requester;
  private readonly responder: Responder;
  private readonly connectionListeners = new Set<(isConnected: boolean) => void>();
  private connected = true;

  private constructor(
    /** For JetStream and key-value stores. */
    readonly connection: NatsConnection,
    readonly namespace: string,
    private readonly log: Logger,
  ) {
    const chunker = new Chunker(connection);
    this.outgoing = new SendBatch(connection, log);
    this.requester = new Requester(connection, this.outgoing, chunker, `${namespace}.cancel`);
    this.responder = new Responder(connection, this.outgoing, chunker, `${namespace}.cancel`, log);
    void this.followStatus();
  }

  static async connect(name: string, settings: Settings, log: Logger, signal?: AbortSignal): Promise<Bus> {
    return new Bus(await connectToNats(settings, name, log, signal), settings.namespace, log);
  }

  get isConnected(): boolean {
    return this.connected;
  }

  onConnectionChange(listener: (isConnected: boolean) => void): void {
    this.connectionListeners.add(listener);
  }

  /** Sends bytes and gets bytes. A refusal by the handler is an ordinary reply, with its status. */
  send(operation: Operation, head: RequestHead, body: Body): PendingRequest {
    if (this.connected) return this.requester.send(operation.service, this.subjectOf(operation), head, body);
    return {
      reply: Promise.reject(unavailable(operation.service, 'is out of reach: NATS is down')),
      cancel() {},
    };
  }

  /** Calls an operation with a value, and throws what its handler threw. */
  async call<Called extends Operation>(
    operation: Called,
    body: Sent<Called, 'body'>,
    head: Partial<RequestHead> = {},
  ): Promise<Parsed<Called, 'response'>> {
    const request = this.send(operation, { requestId: randomUUID(), ...head }, JSON.stringify(body) ?? '');
    const reply = await request.reply;
    const value: unknown = reply.body.length > 0 ? parseJson(reply.body.toString()) : undefined;
    if (reply.head.status < 400) return value as Parsed<Called, 'response'>;
    const { code, message, details } = (value as { error: ErrorDescription }).error;
    throw new ApiError(code, message, details);
  }

  serve(operation: Operation, handler: Handler): void {
    this.responder.serve(this.subjectOf(operation), handler);
  }

  publish<Published extends Topic>(topic: Published, body: Sent<Published, 'body'>): void {
    if (this.connected) this.outgoing.add(this.topicSubject(topic), JSON.stringify(body));
  }

  /** Every replica hears every message. Returns the function that ends the subscription. */
  subscribe<Heard extends Topic>(topic: Heard, listener: (body: Parsed<Heard, 'body'>) => void): () => void {
    const subscription = this.connection.subscribe(this.topicSubject(topic), {
      callback: (error, message) => {
        try {
          if (error) throw error;
          listener(topic.body.parse(parseJson(message.string())) as Parsed<Heard, 'body'>);
        } catch (failure) {
          this.log.error({ err: failure, topic: topic.name }, 'A broadcast could not be handled');
        }
      },
    });
    return () => subscription.unsubscribe();
  }

  stopServing(): Promise<void> {
    return this.responder.close();
  }

  async close(): Promise<void> {
    await this.responder.close(0);
    this.requester.close();
    this.outgoing.send();
    if (this.connected) await this.connection.flush().catch(() => undefined);
    this.connected = false;
    await this.connection.close();
  }

  private subjectOf(operation: Operation): string {
    return `${this.namespace}.call.${operation.service}.${operation.name}`;
  }

  private topicSubject(topic: Topic): string {
    return `${this.namespace}.topic.${topic.name}`;
  }

  private async followStatus(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type !== 'disconnect' && type !== 'reconnect') continue;
      this.connected = type === 'reconnect';
      if (this.connected) this.log.info('NATS is back');
      else {
        this.log.warn('The connection to NATS is lost');
        this.requester.failAll('is out of reach: NATS is down');
      }
      for (const listener of this.connectionListeners) listener(this.connected);
    }
  }
}
