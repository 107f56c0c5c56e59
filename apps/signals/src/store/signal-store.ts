import { Bus } from '#bus';
import { signalChangedTopic, signalOf, type Signal, type SignalReport } from '#contracts';
import { Lanes, SharedRounds } from '#waiting';
import { Injectable } from '@nestjs/common';
import { SignalBucket, type Entry, type StoredSignal } from './signal-bucket.js';

export interface Revision {
  report: SignalReport | null;
  reportedAt: number;
  lifeMs: number;
}

type KeyFilter = (key: string) => boolean;
type Decide = (current: Entry | undefined) => Revision | undefined;

const PARALLEL_READS = 100;

/** A removed key is remembered for a while, so that a late repeat of its report cannot bring it back. */
export const REMOVED_LIFE_MS = 60_000;

/** Changes signals safely among replicas, and tells the gateways of each change. */
@Injectable()
export class SignalStore {
  private readonly reads = new SharedRounds((filters: KeyFilter[]) => this.read(filters));
  /** Writers of one key take turns, or they would keep failing each other's compare-and-set. */
  private readonly turns = new Lanes(1, { failsTogether: true });

  constructor(
    private readonly bucket: SignalBucket,
    private readonly bus: Bus,
  ) {}

  /** In the order of their keys. */
  async entries(isWanted: KeyFilter = () => true): Promise<Entry[]> {
    return (await this.reads.join(isWanted)).filter(({ key }) => isWanted(key));
  }

  /** `decide` runs again if another replica wrote meanwhile. Gives what the key then holds. */
  revise(key: string, decide: Decide): Promise<StoredSignal | undefined> {
    return this.turns.run(key, undefined, () => this.compareAndSet(key, decide));
  }

  private async read(filters: KeyFilter[]): Promise<Entry[]> {
    const keys = (await this.bucket.keys()).filter((key) => filters.some((isWanted) => isWanted(key))).sort();
    const entries: (Entry | undefined)[] = [];
    for (let at = 0; at < keys.length; at += PARALLEL_READS) {
      const chunk = keys.slice(at, at + PARALLEL_READS);
      entries.push(...(await Promise.all(chunk.map((key) => this.bucket.get(key)))));
    }
    return entries.filter((entry) => entry !== undefined);
  }

  private async compareAndSet(key: string, decide: Decide): Promise<StoredSignal | undefined> {
    for (;;) {
      const current = await this.bucket.get(key);
      const revision = decide(current);
      if (!revision) return current;

      const { report, reportedAt, lifeMs } = revision;
      const now = Date.now();
      const signal = report && signalOf(report, reportedAt || now);
      const at = Math.max(now, (current?.at ?? 0) + 1);
      const stored = { key, at, signal, reportedAt, expiresAt: now + lifeMs };
      if (!(await this.bucket.put(stored, current))) continue;
      if (JSON.stringify(signal) !== JSON.stringify(current?.signal ?? null)) {
        this.bus.publish(signalChangedTopic, { key, at, signal });
      }
      return stored;
    }
  }
}

export function saysTheSame(signal: Signal | null, report: SignalReport | null): boolean {
  const contentOf = (of: SignalReport | null) => of && JSON.stringify(signalOf(of, 0));
  return contentOf(signal) === contentOf(report);
}
