import { LOG, type Logger } from '#service';
import { Loop } from '#waiting';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { SignalBucket } from './signal-bucket.js';

const INTERVAL_MS = 10_000;

/** Gives the bucket its copies once the NATS cluster has the servers for them. */
@Injectable()
export class CopyKeeper extends Loop implements OnModuleInit, OnModuleDestroy {
  constructor(bucket: SignalBucket, @Inject(LOG) log: Logger) {
    super('Copying the store of signals', INTERVAL_MS, async () => void (await bucket.completeCopies()), log);
  }

  onModuleInit(): void {
    this.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.stop();
  }
}
