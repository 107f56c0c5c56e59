import { ServiceContext } from '#service';
import { Injectable } from '@nestjs/common';

/** Notices when changes wait and none gets indexed, whichever part of the pipeline is at fault. */
@Injectable()
export class StallWatch {
  private readonly maxWaitMs: number;
  private oldest: string | undefined;
  private oldestSince = 0;
  private seenAt = 0;

  constructor({ settings, health }: ServiceContext) {
    // After this long, searches that wait for a write start to fail.
    this.maxWaitMs = settings.limits.indexWaitMs;
    health.add('indexing', () => (this.stall ? Promise.reject(new Error(this.stall)) : Promise.resolve()));
  }

  get stall(): string | undefined {
    const isStalled = this.oldest !== undefined && this.seenAt - this.oldestSince > this.maxWaitMs;
    return isStalled ? `a change has waited for more than ${this.maxWaitMs} ms` : undefined;
  }

  /** Takes the id of the oldest change that is not yet searchable. */
  observe(oldest: string | undefined): void {
    this.seenAt = performance.now();
    if (oldest !== this.oldest) this.oldestSince = this.seenAt;
    this.oldest = oldest;
  }
}
