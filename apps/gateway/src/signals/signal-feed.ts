import { Bus } from '#bus';
import {
  isOutage,
  serverSignal,
  serviceSignal,
  signalChangedTopic,
  signalOf,
  signalOperations,
  type ServiceName,
  type SignalState,
} from '#contracts';
import { Injectable } from '@nestjs/common';

type SignalListener = (state: SignalState) => void;

const SYNC_MS = 3000;

/** A copy of all signals, kept while anybody watches. Broadcasts can be lost, so it is also refetched regularly. */
@Injectable()
export class SignalFeed {
  private readonly states = new Map<string, SignalState>();
  private readonly heardDuringSync = new Set<string>();
  private readonly listeners = new Set<SignalListener>();
  private clock?: NodeJS.Timeout;
  private syncing?: Promise<void>;

  constructor(private readonly bus: Bus) {
    bus.subscribe(signalChangedTopic, (state) => this.hear(state));
    bus.onConnectionChange(() => this.listeners.size > 0 && this.check());
  }

  /** Tells the listener of the current signals, and then of each change, until `unwatch`. */
  async watch(listener: SignalListener): Promise<void> {
    await this.sync();
    for (const key of [...this.states.keys()].sort()) listener(this.states.get(key)!);
    this.listeners.add(listener);
    this.clock ??= setInterval(() => this.check(), SYNC_MS).unref();
  }

  unwatch(listener: SignalListener): void {
    if (!this.listeners.delete(listener) || this.listeners.size > 0) return;
    clearInterval(this.clock);
    this.clock = undefined;
  }

  /** The signal that explains why a call to `service` failed, if an outage does. */
  outageBehind(error: unknown, service: ServiceName): SignalState | undefined {
    if (!isOutage(error)) return undefined;
    const report = !this.bus.isConnected
      ? serverSignal('nats', 'it does not answer')
      : error.code === 'DATABASE_UNAVAILABLE'
        ? serverSignal('postgresql', 'it does not answer')
        : serviceSignal(service, false);
    return { key: report.key, at: 0, signal: signalOf(report, Date.now()) };
  }

  private hear(state: SignalState): void {
    if (this.listeners.size === 0 && !this.syncing) return;
    if (state.at <= (this.states.get(state.key)?.at ?? 0)) return;
    if (this.syncing) this.heardDuringSync.add(state.key);
    this.set(state);
  }

  /** Refetches the signals. The signals service cannot report that it or NATS is down, so that is done here. */
  private check(): void {
    this.sync().catch((error: unknown) => {
      const outage = this.outageBehind(error, 'signals');
      if (outage && this.states.get(outage.key)?.signal?.severity !== 'error') this.set(outage);
    });
  }

  private sync(): Promise<void> {
    return (this.syncing ??= this.bus
      .call(signalOperations.states, undefined)
      .then((states) => this.adopt(states))
      .finally(() => {
        this.syncing = undefined;
        this.heardDuringSync.clear();
      }));
  }

  private adopt(states: SignalState[]): void {
    const kept = new Set([...states.map(({ key }) => key), ...this.heardDuringSync]);
    for (const key of this.states.keys()) {
      if (kept.has(key)) continue;
      this.set({ key, at: 0, signal: null });
      this.states.delete(key);
    }
    for (const state of states) {
      const isOlder = this.heardDuringSync.has(state.key) && state.at < this.states.get(state.key)!.at;
      if (!isOlder) this.set(state);
    }
  }

  private set(state: SignalState): void {
    const before = this.states.get(state.key)?.signal ?? null;
    this.states.set(state.key, state);
    if (JSON.stringify(before) === JSON.stringify(state.signal)) return;
    for (const listener of this.listeners) listener(state);
  }
}
