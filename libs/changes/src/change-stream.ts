import { Bus, streamSize } from '#bus';
import {
  AckPolicy,
  DiscardPolicy,
  jetstream,
  RetentionPolicy,
  type ConsumerMessages,
  type JetStreamClient,
  type JetStreamManager,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { Injectable } from '@nestjs/common';

/** Says which nodes changed at which position. It is a row of `change_log`, and holds none of a node's data. */
export interface ChangeEvent {
  id: string;
  /** Counts up without gaps, so that a consumer can tell when it has missed an event. */
  sequence: number;
  position: string;
  /** The changed nodes, by table. A table of links is listed with none. */
  ids: Record<string, string[]>;
}

export interface Consumer {
  /** Processes that use the same name share its events. */
  name: string;
  /** NATS forgets it soon after its process has ended. */
  isTemporary?: boolean;
}

const MAX_AGE_MS = 60_000;
const ANSWER_MS = 2000;
const MAX_COPIES = 3;
const TEMPORARY_MS = 20_000;
/** A minute's events, at 7,000 changed nodes a second. */
const WANTED_BYTES = 16 * 1024 * 1024;

/**
 * The JetStream stream of change events. It is made again whenever it turns out to be gone. Events may be lost with
 * it, so each consumer also compares its progress with PostgreSQL, and acknowledges nothing.
 */
@Injectable()
export class ChangeStream {
  private readonly client: JetStreamClient;
  private readonly name: string;
  private readonly subject: string;
  private readonly knownConsumers = new Set<string>();
  private manager?: Promise<JetStreamManager>;

  constructor(private readonly bus: Bus) {
    this.client = jetstream(bus.connection, { timeout: ANSWER_MS });
    this.name = `${bus.namespace}-changes`;
    this.subject = `${bus.namespace}.changes`;
  }

  /** The events go as one message. */
  async publish(events: ChangeEvent[]): Promise<void> {
    await this.using(() => this.client.publish(this.subject, JSON.stringify(events)));
  }

  /** Hands `read` the messages of the next few seconds, as they arrive. */
  async receive({ name, isTemporary }: Consumer, read: (messages: ConsumerMessages) => Promise<void>) {
    await this.using(async ({ consumers }) => {
      const life = isTemporary ? { name, inactive_threshold: nanos(TEMPORARY_MS) } : { durable_name: name };
      if (!this.knownConsumers.has(name))
        await consumers.add(this.name, { ...life, ack_policy: AckPolicy.None });
      this.knownConsumers.add(name);
      const consumer = await this.client.consumers.get(this.name, name);
      await read(await consumer.fetch({ max_messages: 1000, expires: 5000 }));
    });
  }

  private async using(work: (manager: JetStreamManager) => Promise<unknown>): Promise<void> {
    if (!this.bus.isConnected) throw new Error('NATS is down');
    try {
      await work(await (this.manager ??= this.create()));
    } catch (error) {
      this.manager = undefined;
      this.knownConsumers.clear();
      throw error;
    }
  }

  private async create(): Promise<JetStreamManager> {
    const manager = await this.client.jetstreamManager();
    const { streams } = manager;
    const [existing] = await streams.list(this.subject).next();
    if (existing?.config.retention === RetentionPolicy.Limits) return manager;
    // Earlier releases made a work queue, which takes one consumer only and cannot be changed into anything else.
    if (existing) await streams.delete(existing.config.name);
    const add = async (copies: number) =>
      streams.add({
        name: this.name,
        subjects: [this.subject],
        retention: RetentionPolicy.Limits,
        discard: DiscardPolicy.Old,
        max_age: nanos(MAX_AGE_MS),
        num_replicas: copies,
        max_bytes: existing?.config.max_bytes ?? (await streamSize(manager, WANTED_BYTES, copies)),
      });
    // If NATS has no room for the copies, one will do.
    await add(this.bus.connection.info?.cluster ? MAX_COPIES : 1).catch(() => add(1));
    return manager;
  }
}
