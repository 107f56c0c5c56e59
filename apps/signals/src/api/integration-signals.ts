import {
  ApiError,
  isOwnSignalKey,
  limitExceeded,
  quoted,
  type Parsed,
  type Signal,
  type signalRoutes,
} from '#contracts';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { SignalBucket } from '../store/signal-bucket.js';
import { REMOVED_LIFE_MS, SignalStore } from '../store/signal-store.js';

type GivenReport = Parsed<typeof signalRoutes.put, 'body'>;

/** The signals that come through the API: outside Ordna's own prefixes, and limited in size and number. */
@Injectable()
export class IntegrationSignals {
  constructor(
    private readonly store: SignalStore,
    private readonly bucket: SignalBucket,
    private readonly settings: Settings,
  ) {}

  async report(key: string, given: GivenReport, bytes: number): Promise<Signal | null | undefined> {
    refuseOwnKey(key);
    const { limits } = this.settings;
    if (bytes > limits.signalBytes)
      throw limitExceeded('signalBytes', limits, 'The size of the signal in bytes');
    await this.demandRoomFor(key);

    const { severity, code, messageTemplate, message = '', properties, ttlSeconds } = given;
    const report = {
      key,
      severity,
      code,
      messageTemplate: messageTemplate ?? message,
      properties: properties ?? {},
    };
    const stored = await this.store.revise(key, () => ({
      report,
      reportedAt: Date.now(),
      lifeMs: ttlSeconds * 1000,
    }));
    return stored?.signal;
  }

  async remove(key: string): Promise<void> {
    refuseOwnKey(key);
    const removal = { report: null, reportedAt: Date.now(), lifeMs: REMOVED_LIFE_MS };
    await this.store.revise(key, (current) => (current?.signal ? removal : undefined));
  }

  private async demandRoomFor(key: string): Promise<void> {
    if ((await this.bucket.get(key))?.signal) return;
    const { limits } = this.settings;
    const isReported = (other: string) => !isOwnSignalKey(other);
    if ((await this.bucket.keys()).filter(isReported).length < limits.signals) return;
    // The first count includes removed signals, whose keys are kept for a while.
    if ((await this.store.entries(isReported)).filter(({ signal }) => signal).length < limits.signals) return;
    throw limitExceeded('signals', limits, 'The number of reported signals');
  }
}

function refuseOwnKey(key: string): void {
  if (!isOwnSignalKey(key)) return;
  throw new ApiError(
    'RESERVED_SIGNAL_KEY',
    `Only Ordna itself reports ${quoted(key)}. Choose another prefix.`,
  );
}
