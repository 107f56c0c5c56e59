import { Bus, streamSize } from '#bus';
import { ApiError, isOwnSignalKey, MAX_SIGNAL_SECONDS, type SignalState } from '#contracts';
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
/** Twice what the default limits on integrations' signals add up to. */
const WANTED_BYTES = 64 * 1024 * 1024;
/** The part of a size-limited bucket that integrations may fill. The rest is for Ordna's own signals. */
const INTEGRATIONS_SHARE = 3 / 4;
/** What NATS stores with an entry, besides its key and value. */
const ENTRY_OVERHEAD_BYTES = 160;
/** JetStream's codes for too few peers, resources, streams or storage, and for an account without such a tier. */
const NO_ROOM_FOR_COPIES = [10005, 10023, 10027, 10047, 10120];

/** The NATS key-value bucket. It is made again whenever it turns out to be gone. */
@Injectable()
export class SignalBucket {
  private readonly name: string;
  private opened?: Promise<KV>;
  private hasSizeLimit = false;
  /** What the writes under way will add. */
  private pendingBytes = 0;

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

  /** Writes only if the key still holds `current`, and returns whether it did. */
  put(stored: StoredSignal, current: Entry | undefined): Promise<boolean> {
    const growth = Math.max(0, bytesOf(stored) - bytesOf(current));
    return this.use(async (bucket) => {
      const pending = (this.pendingBytes += growth);
      try {
        if (this.hasSizeLimit && growth > 0 && !isOwnSignalKey(stored.key))
          await demandSpace(bucket, pending);
        await bucket.put(encode(stored.key), JSON.stringify(stored), { previousSeq: current?.revision ?? 0 });
        return true;
      } catch (error) {
        if (isRevisionConflict(error)) return false;
        throw error;
      } finally {
        this.pendingBytes -= growth;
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

  /** Deletes the entry without leaving a delete marker. A later revision of the key is kept. */
  purge({ key, revision }: Entry): Promise<unknown> {
    const upToRevision = { filter: `$KV.${this.name}.${encode(key)}`, seq: revision + 1 };
    return this.use(async () => (await this.streams()).purge(`KV_${this.name}`, upToRevision));
  }

  /** Adds copies to a bucket that was made while the cluster was short of servers. False if that still fails. */
  async completeCopies(): Promise<boolean> {
    if (this.wantedCopies === 1) return true;
    try {
      const streams = await this.streams();
      const { config } = await streams.info(`KV_${this.name}`);
      if (config.num_replicas === 1) await streams.update(config.name, { num_replicas: CLUSTER_COPIES });
      return true;
    } catch (error) {
      if (lacksRoomForCopies(error)) return false;
      throw error;
    }
  }

  private get wantedCopies(): number {
    return this.bus.connection.info?.cluster ? CLUSTER_COPIES : 1;
  }

  private manager() {
    return jetstreamManager(this.bus.connection, { checkAPI: false, timeout: TIMEOUT_MS });
  }

  private async streams() {
    return (await this.manager()).streams;
  }

  private async use<Result>(work: (bucket: KV) => Promise<Result>, isRetry = false): Promise<Result> {
    const wasOpen = this.opened !== undefined;
    try {
      return await work(await (this.opened ??= this.open()));
    } catch (cause) {
      if (cause instanceof ApiError) throw cause;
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
      if (lacksRoomForCopies(error)) return this.openWith(1);
      throw error;
    }
  }

  /** A bucket that exists is taken as it is. */
  private async openWith(replicas: number): Promise<KV> {
    const bucket = await new Kvm(this.bus.connection).create(this.name, {
      history: 1,
      ttl: MAX_SIGNAL_SECONDS * 1000,
      replicas,
      max_bytes: await streamSize(await this.manager(), WANTED_BYTES, replicas),
      // A direct read may come from a copy that lags.
      allow_direct: false,
      timeout: TIMEOUT_MS,
    });
    this.hasSizeLimit = (await bucket.status()).max_bytes > 0;
    return bucket;
  }
}

async function demandSpace(bucket: KV, bytes: number): Promise<void> {
  const { size, max_bytes: limit } = await bucket.status();
  if (limit <= 0 || size + bytes <= limit * INTEGRATIONS_SHARE) return;
  const message = `The store of signals in NATS is full. Remove signals, or raise its max_bytes from ${limit}.`;
  throw new ApiError('SERVICE_UNAVAILABLE', message, { service: 'signals' });
}

function bytesOf(stored: StoredSignal | undefined): number {
  if (!stored) return 0;
  const value = JSON.stringify({ ...stored, revision: undefined });
  return encode(stored.key).length + Buffer.byteLength(value) + ENTRY_OVERHEAD_BYTES;
}

function lacksRoomForCopies(error: unknown): boolean {
  return error instanceof JetStreamApiError && NO_ROOM_FOR_COPIES.includes(error.code);
}

function isRevisionConflict(error: unknown): boolean {
  const codes: number[] = [
    JetStreamApiCodes.StreamWrongLastSequence,
    JetStreamApiCodes.StreamWrongLastSequenceUnknown,
  ];
  return error instanceof JetStreamApiError && codes.includes(error.code);
}

// NATS allows few characters in a key, so keys are stored as base64url.
const encode = (key: string) => Buffer.from(key).toString('base64url');
const decode = (token: string) => Buffer.from(token, 'base64url').toString();
