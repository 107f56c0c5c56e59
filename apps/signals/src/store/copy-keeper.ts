import { BackgroundLoop, LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { SignalBucket } from './signal-bucket.js';

const INTERVAL_MS = 10_000;

/** Replicates the signal bucket to three NATS servers once the cluster has that many. */
@Injectable()
export class CopyKeeper extends BackgroundLoop {
  constructor(
    private readonly bucket: SignalBucket,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Copying the store of signals', intervalMs: INTERVAL_MS, startsEarly: true }, log);
  }

  protected round(): Promise<unknown> {
    return this.bucket.completeCopies();
  }
}
