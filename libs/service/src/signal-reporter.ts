import type { Bus } from '#bus';
import {
  SIGNAL_REFRESH_MS,
  signalOperations,
  type ServiceName,
  type SignalReport,
  type SignalState,
} from '#contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from './log.js';

const THROTTLE_MS = 100;

/**
 * Holds this process's signals and sends them to the signals service. A burst of reports on a key is throttled, and
 * the last always arrives. Signals are resent at an interval, so they survive a loss of the store and expire soon
 * after the process ends.
 */
export class SignalReporter {
  private readonly states = new Map<string, SignalState<SignalReport>>();
  private readonly unsent = new Set<string>();
  private clock?: NodeJS.Timeout;
  private sending?: Promise<void>;
  private isDue = false;

  constructor(
    private readonly service: ServiceName,
    private readonly bus: Bus,
    private readonly log: Logger,
  ) {}

  /** An unchanged report is ignored, so this is cheap to call often. */
  report(signal: SignalReport): void {
    if (JSON.stringify(signal) === JSON.stringify(this.states.get(signal.key)?.signal)) return;
    this.set(signal.key, { ...signal, properties: signal.properties && { ...signal.properties } });
  }

  remove(key: string): void {
    this.set(key, null);
  }

  /** Begins the heartbeat, which says that the service is ready. */
  start(): void {
    this.clock = setInterval(() => this.repeatAll(), SIGNAL_REFRESH_MS).unref();
    this.repeatAll();
  }

  async close(): Promise<void> {
    clearInterval(this.clock);
    this.clock = undefined;
    await Promise.race([this.sending, sleep(500, undefined, { ref: false })]);
  }

  private set(key: string, signal: SignalReport | null): void {
    const at = Math.max(Date.now(), (this.states.get(key)?.at ?? 0) + 1);
    this.states.set(key, { key, at, signal });
    this.unsent.add(key);
    this.flush();
  }

  private repeatAll(): void {
    for (const key of this.states.keys()) this.unsent.add(key);
    this.flush();
  }

  private flush(): void {
    if (!this.clock) return;
    this.isDue = true;
    this.sending ??= this.sendWhileDue();
  }

  private async sendWhileDue(): Promise<void> {
    while (this.isDue) {
      this.isDue = false;
      await this.send().catch((error: unknown) => this.log.debug({ err: error }, 'Signals must wait'));
      await sleep(THROTTLE_MS);
    }
    this.sending = undefined;
  }

  private async send(): Promise<void> {
    const states = [...this.unsent].flatMap((key) => this.states.get(key) ?? []);
    this.unsent.clear();
    const { superseded } = await this.bus.call(signalOperations.report, { service: this.service, states });
    for (const state of states) {
      const isSettled = !state.signal || superseded.includes(state.key);
      if (isSettled && this.states.get(state.key) === state) this.states.delete(state.key);
    }
  }
}
