import { Bus } from '#bus';
import {
  isOwnSignalKey,
  MAX_SIGNAL_SECONDS,
  SERVICE_NAMES,
  serviceSignal,
  signalChangedTopic,
  SIGNAL_REFRESH_MS,
  type SignalReport,
} from '#contracts';
import { LOG, type Logger } from '#service';
import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { SignalBucket, type Entry } from '../store/signal-bucket.js';
import { REMOVED_LIFE_MS, SignalStore } from '../store/signal-store.js';

const SWEEP_MS = 1000;
const GRACE_MS = 3 * SIGNAL_REFRESH_MS;
const SERVICE_DOWN_REPORTS = new Map(
  SERVICE_NAMES.map((name) => serviceSignal(name, false)).map((it) => [it.key, it]),
);

/** Removes expired signals. A service's heartbeat signal becomes an error instead. */
@Injectable()
export class Expiry implements OnApplicationBootstrap, OnModuleDestroy {
  private clock?: NodeJS.Timeout;
  private isSweeping = false;
  /** Known expiry times by key, so that a key is not read again before it is due. */
  private readonly expiries = new Map<string, number>();
  /** When NATS last became reachable. Ordna's own signals do not expire until `GRACE_MS` after that. */
  private reachableSince = Date.now();

  constructor(
    private readonly store: SignalStore,
    private readonly bucket: SignalBucket,
    @Inject(LOG) private readonly log: Logger,
    bus: Bus,
  ) {
    bus.subscribe(signalChangedTopic, ({ key }) => this.expiries.delete(key));
    bus.onConnectionChange(() => this.restartGracePeriod());
  }

  onApplicationBootstrap(): void {
    this.clock = setInterval(() => void this.sweepUnlessBusy(), SWEEP_MS);
  }

  onModuleDestroy(): void {
    clearInterval(this.clock);
  }

  private async sweepUnlessBusy(): Promise<void> {
    if (this.isSweeping) return;
    this.isSweeping = true;
    try {
      await this.sweep();
    } catch (error) {
      this.restartGracePeriod();
      this.log.debug({ err: error }, 'Signals could not be swept');
    }
    this.isSweeping = false;
  }

  private restartGracePeriod(): void {
    this.reachableSince = Date.now();
    this.expiries.clear();
  }

  private async sweep(): Promise<void> {
    const isInGrace = Date.now() < this.reachableSince + GRACE_MS;
    const keys = new Set([...(await this.bucket.keys()), ...SERVICE_DOWN_REPORTS.keys()]);
    for (const key of this.expiries.keys()) if (!keys.has(key)) this.expiries.delete(key);
    for (const key of keys) {
      if ((isInGrace && isOwnSignalKey(key)) || (this.expiries.get(key) ?? 0) > Date.now()) continue;
      const entry = await this.bucket.get(key);
      const silence = SERVICE_DOWN_REPORTS.get(key);
      if (entry && entry.expiresAt > Date.now()) this.expiries.set(key, entry.expiresAt);
      else if (silence) await this.markSilent(silence, entry);
      else if (entry) await this.expire(entry);
    }
  }

  /** `reportedAt` is 0, so that even a delayed report is newer than the removal and restores the signal. */
  private expire(entry: Entry): Promise<unknown> {
    if (!entry.signal) return this.bucket.purge(entry);
    const removal = { report: null, reportedAt: 0, lifeMs: REMOVED_LIFE_MS };
    return this.store.revise(entry.key, (current) =>
      current?.revision === entry.revision ? removal : undefined,
    );
  }

  private markSilent(report: SignalReport, lastBeat: Entry | undefined): Promise<unknown> {
    this.log.warn({ key: report.key }, 'A service has gone silent');
    const silence = { report, reportedAt: Date.now(), lifeMs: MAX_SIGNAL_SECONDS * 1000 };
    return this.store.revise(report.key, (current) =>
      current?.revision === lastBeat?.revision ? silence : undefined,
    );
  }
}
