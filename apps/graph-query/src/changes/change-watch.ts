import { ChangeListener, ChangeStream, type ChangeEvent } from '#changes';
import { ServiceContext } from '#service';
import { Wakeup } from '#waiting';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';

export interface StoreState {
  /** The last sequence in the change log. */
  head: number;
  position: string;
  modelVersion: string;
}

/** A moment as one replica counts them. To any other replica, everything has changed since. */
export interface Mark {
  replica: string;
  count: number;
}

const LONGEST_SLEEP_MS = 60_000;

/** Knows which tables have changed since a mark, and lets readers wait for that without asking PostgreSQL. */
@Injectable()
export class ChangeWatch extends ChangeListener {
  private readonly replica: string;
  private readonly changes = new Wakeup();
  private readonly changedAt = new Map<string, number>();
  private allChangedAt = 0;
  private heard = 0;
  private heardByLastState = 0;
  private waiting = 0;
  private highestPosition = 0n;
  private lastState?: StoreState;

  constructor(
    private readonly context: ServiceContext,
    stream: ChangeStream,
  ) {
    const replica = randomUUID();
    super({ name: `graph-query-${replica}`, isTemporary: true }, stream, context);
    this.replica = replica;
    context.stopping.addEventListener('abort', () => this.changes.notify());
  }

  /** Take it before reading. */
  get mark(): Mark {
    return { replica: this.replica, count: this.changes.count };
  }

  /** A position that covers every change before the current mark. */
  get position(): string {
    return String(this.highestPosition);
  }

  /** Whether any reader waits for a change. */
  get isAwaited(): boolean {
    return this.waiting > 0;
  }

  get isStopping(): boolean {
    return this.context.stopping.aborted;
  }

  /** Resolves once one of the tables may have changed since the mark, the time is up, or the service stops. */
  async changeSince(mark: Mark, tables: readonly string[], ms: number, signal: AbortSignal): Promise<void> {
    const end = performance.now() + ms;
    while (!this.hasChanged(mark, tables) && !this.isStopping && performance.now() < end) {
      this.waiting++;
      await this.changes.waitAfter(
        this.changes.count,
        Math.min(end - performance.now(), LONGEST_SLEEP_MS),
        signal,
      );
      this.waiting--;
      signal.throwIfAborted();
    }
  }

  /** For a new connection to PostgreSQL, which may lead to a store that has gone back in time. */
  startOver(state: StoreState): void {
    [this.heard, this.highestPosition, this.lastState] = [state.head, BigInt(state.position), state];
    this.heardByLastState = 0;
    this.changeAll();
  }

  /** Call it at an interval. Events that were numbered by the last call and have still not come count as lost. */
  compareWith(state: StoreState): void {
    // JetStream may still hold the events of a store that has since been restored.
    if (state.head < this.heardByLastState) return this.startOver(state);
    const last = this.lastState ?? state;
    [this.lastState, this.heardByLastState] = [state, this.heard];
    if (this.heard >= last.head && state.modelVersion === last.modelVersion) return;
    this.heard = Math.max(this.heard, state.head);
    this.reach(state.position);
    this.changeAll();
  }

  protected hear(events: ChangeEvent[]): void {
    for (const { sequence, position, ids } of events) {
      if (sequence > this.heard + 1) this.changeAll();
      this.heard = Math.max(this.heard, sequence);
      this.reach(position);
      for (const table of Object.keys(ids)) this.changedAt.set(table, this.changes.count + 1);
    }
    this.changes.notify();
  }

  private reach(position: string): void {
    if (BigInt(position) > this.highestPosition) this.highestPosition = BigInt(position);
  }

  private changeAll(): void {
    this.changes.notify();
    this.allChangedAt = this.changes.count;
  }

  private hasChanged({ replica, count }: Mark, tables: readonly string[]): boolean {
    if (replica !== this.replica || this.allChangedAt > count) return true;
    return tables.some((table) => (this.changedAt.get(table) ?? 0) > count);
  }
}
