import { Bus } from '#bus';
import { ApiError, MAX_SIGNAL_SECONDS, type SignalState } from '#contracts';
import { parseJson } from '#json';
import { JetStreamApiCodes, JetStreamApiError, jetstreamManager } from '@nats-io/jetstream';
import { Kvm, type KV } from '@nats-io/kv';
import { Injectable } from '@nestjs/common';

export interface StoredSignal extends SignalState {
  /** By the reporter's clock. It decides between replicas that report the same key. */
  reportedAt: number;
  expiresAt: number;
}

export type Entry = StoredSignal & { revision: number };

const TIMEOUT_MS = 3000;
const CLUSTER_COPIES = 3;
/** JetStream's codes for "no suitable peers" and "insufficient resources". */
const TOO_FEW_SERVERS = [10005, 10023];

/** The NATS key-value bucket. It is made again whenever it turns out to be gone. */
@Injectable()
export class SignalBucket {
  private readonly name: string;
  private opened?: Promise<KV>;

  constructor(private readonly bus: Bus) {
    this.name = `${bus.namespace}_signals`;
  }

  get(key: string): Promise<Entry | undefined> {
    return this.use(async (bucket) => {
      const entry = await bucket.get(encode(key));
      if (!entry) return undefined;
      return { ...(parseJson(entry.string()) as unknown as StoredSignal), revision: entry.revision };
    });
  }

  /** Says false if the key is no longer at that revision. Revision 0 is that of a missing key. */
  put(stored: StoredSignal, revision: number): Promise<boolean> {
    return this.use(async (bucket) => {
      try {
        await bucket.put(encode(stored.key), JSON.stringify(stored), { previousSeq: revision });
        return true;
      } catch (error) {
        if (isRevisionConflict(error)) return false;
        throw error;
      }
    });
  }

  /** Reads the stream's subjects. `KV.keys` would make a consumer each time. */
  keys(): Promise<string[]> {
    return this.use(async () => {
      const { state } = await (await this.streams()).info(`KV_${this.name}`, { subjects_filter: '>' });
      return Object.keys(state.subjects ?? {}).map((subject) => decode(subject.split('.').at(-1) ?? ''));
    });
  }

  /** Leaves no marker, and spares a later revision. */
  purge({ key, revision }: Entry): Promise<unknown> {
    const upToRevision = { filter: `$KV.${this.name}.${encode(key)}`, seq: revision + 1 };
    return this.use(async () => (await this.streams()).purge(`KV_${this.name}`, upToRevision));
  }

  /** For a bucket that was made while the cluster was short of servers. Says whether it has its copies now. */
  async completeCopies(): Promise<boolean> {
    if (this.wantedCopies === 1) return true;
    try {
      const streams = await this.streams();
      const { config } = await streams.info(`KV_${this.name}`);
      if (config.num_replicas === 1) await streams.update(config.name, { num_replicas: CLUSTER_COPIES });
      return true;
    } catch (error) {
      if (isShortOfServers(error)) return false;
      throw error;
    }
  }

  private get wantedCopies(): number {
    return this.bus.connection.info?.cluster ? CLUSTER_COPIES : 1;
  }

  private async streams() {
    return (await jetstreamManager(this.bus.connection, { checkAPI: false, timeout: TIMEOUT_MS })).streams;
  }

  private async use<Result>(work: (bucket: KV) => Promise<Result>, isRetry = false): Promise<Result> {
    const wasOpen = this.opened !== undefined;
    try {
      return await work(await (this.opened ??= this.open()));
    } catch (cause) {
      this.opened = undefined;
      if (wasOpen && !isRetry && this.bus.isConnected) return this.use(work, true);
      const message = `The store of signals in NATS does not answer: ${String(cause)}`;
      throw new ApiError('SERVICE_UNAVAILABLE', message, { service: 'signals' });
    }
  }

  private async open(): Promise<KV> {
    try {
      return await this.openWith(this.wantedCopies);
    } catch (error) {
      // Two copies would be worse than one, since both must be up.
      if (isShortOfServers(error)) return this.openWith(1);
      throw error;
    }
  }

  /** A bucket that exists is taken as it is. */
  private openWith(replicas: number): Promise<KV> {
    return new Kvm(this.bus.connection).create(this.name, {
      history: 1,
      ttl: MAX_SIGNAL_SECONDS * 1000,
      replicas,
      // A direct read may come from a copy that lags.
      allow_direct: false,
      timeout: TIMEOUT_MS,
    });
  }
}

function isShortOfServers(error: unknown): boolean {
  return error instanceof JetStreamApiError && TOO_FEW_SERVERS.includes(error.code);
}

function isRevisionConflict(error: unknown): boolean {
  const codes: number[] = [
    JetStreamApiCodes.StreamWrongLastSequence,
    JetStreamApiCodes.StreamWrongLastSequenceUnknown,
  ];
  return error instanceof JetStreamApiError && codes.includes(error.code);
}

// A bucket's keys allow few characters.
const encode = (key: string) => Buffer.from(key).toString('base64url');
const decode = (token: string) => Buffer.from(token, 'base64url').toString();
