import { Bus, streamSize } from '#bus';
import {
  AckPolicy,
  DiscardPolicy,
  jetstream,
  RetentionPolicy,
  type ConsumerMessages,
  type JetStreamClient,
} from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { Injectable } from '@nestjs/common';

/** Names rows of `pending_changes`. The changes stay there, so no message holds a node's data. */
export interface ChangeNotice {
  ids: string[];
  /** Set when the rows have been announced before. */
  isRepeat: boolean;
}

const CONSUMER = 'search-indexer';
const MAX_AGE_MS = 60_000;
const ANSWER_MS = 2000;
const MAX_COPIES = 3;
/** A minute's notices, at 20,000 changes a second. */
const WANTED_BYTES = 16 * 1024 * 1024;

/** The JetStream stream of change notices. It is made again whenever it turns out to be gone. */
@Injectable()
export class ChangeStream {
  private readonly client: JetStreamClient;
  private readonly name: string;
  private readonly subject: string;
  private isKnownToExist = false;

  constructor(private readonly bus: Bus) {
    this.client = jetstream(bus.connection, { timeout: ANSWER_MS });
    this.name = `${bus.namespace}-changes`;
    this.subject = `${bus.namespace}.changes`;
  }

  async publish(notice: ChangeNotice): Promise<void> {
    await this.using(() => this.client.publish(this.subject, JSON.stringify(notice)));
  }

  /** Hands `read` the notices of the next few seconds, as they arrive. Replicas share them. */
  async receive(read: (messages: ConsumerMessages) => Promise<void>): Promise<void> {
    await this.using(async () => {
      const consumer = await this.client.consumers.get(this.name, CONSUMER);
      await read(await consumer.fetch({ max_messages: 200, expires: 5000 }));
    });
  }

  private async using(work: () => Promise<unknown>): Promise<void> {
    if (!this.bus.isConnected) throw new Error('NATS is down');
    try {
      if (!this.isKnownToExist) await this.create();
      this.isKnownToExist = true;
      await work();
    } catch (error) {
      this.isKnownToExist = false;
      throw error;
    }
  }

  private async create(): Promise<void> {
    const manager = await this.client.jetstreamManager();
    const { streams, consumers } = manager;
    const [existing] = await streams.names(this.subject).next();
    if (!existing) {
      const isCluster = Boolean(this.bus.connection.info?.cluster);
      const add = async (copies: number) =>
        streams.add({
          name: this.name,
          subjects: [this.subject],
          retention: RetentionPolicy.Workqueue,
          max_age: nanos(MAX_AGE_MS),
          num_replicas: copies,
          max_bytes: await streamSize(manager, WANTED_BYTES, copies),
          // A full stream fails the relay's round, which logs that and announces the rows again.
          discard: DiscardPolicy.New,
        });
      // If NATS has no room for the copies, one will do: the relay announces lost notices again.
      await add(isCluster ? MAX_COPIES : 1).catch(() => add(1));
    }
    await consumers.add(this.name, { durable_name: CONSUMER, ack_policy: AckPolicy.Explicit });
  }
}
