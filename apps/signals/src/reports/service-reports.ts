import {
  serviceSignal,
  SIGNAL_REFRESH_MS,
  type ServiceName,
  type SignalReport,
  type SignalState,
} from '#contracts';
import { Injectable } from '@nestjs/common';
import { REMOVED_LIFE_MS, saysTheSame, SignalStore } from '../store/signal-store.js';

const HEARTBEAT_LIFE_MS = 3 * SIGNAL_REFRESH_MS;
const REPORT_LIFE_MS = 30_000;

/** Merges what the services' own reporters send. Among replicas, the latest report of a key wins. */
@Injectable()
export class ServiceReports {
  constructor(private readonly store: SignalStore) {}

  /** Returns the keys for which another replica has made a newer report. */
  async merge(service: ServiceName, states: SignalState<SignalReport>[]): Promise<string[]> {
    const [, ...isStored] = await Promise.all([
      this.renewHeartbeat(service),
      ...states.map((state) => this.mergeOne(state)),
    ]);
    return states.filter((_, index) => !isStored[index]).map(({ key }) => key);
  }

  private renewHeartbeat(service: ServiceName): Promise<unknown> {
    const report = serviceSignal(service, true);
    return this.store.revise(report.key, (current) => {
      const reportedAt = current && saysTheSame(current.signal, report) ? current.reportedAt : Date.now();
      return { report, reportedAt, lifeMs: HEARTBEAT_LIFE_MS };
    });
  }

  /** Says whether the key now holds what was reported. */
  private async mergeOne({ key, at, signal: report }: SignalState<SignalReport>): Promise<boolean> {
    const lifeMs = report ? REPORT_LIFE_MS : REMOVED_LIFE_MS;
    const stored = await this.store.revise(key, (current) => {
      if (!current || at > current.reportedAt) return { report, reportedAt: at, lifeMs };
      const needsRenewal = current.expiresAt < Date.now() + lifeMs / 2 && saysTheSame(current.signal, report);
      return needsRenewal ? { report, reportedAt: current.reportedAt, lifeMs } : undefined;
    });
    return saysTheSame(stored?.signal ?? null, report);
  }
}
