import { ApiError } from '#contracts';
import { setImmediate } from 'node:timers/promises';

const MAX_BATCH_MS = 120_000;
const MS_BETWEEN_PAUSES = 100;

/** Limits how long a batch runs, and makes it yield to the event loop now and then. */
export class BatchPace {
  private startedAt?: number;
  private pausedAt = 0;
  private lastEntryAt = 0;

  constructor(
    private readonly signal: AbortSignal,
    private readonly now = () => performance.now(),
  ) {}

  /** The clock starts after the first entry, so every batch completes at least one. */
  get isOverdue(): boolean {
    return this.startedAt !== undefined && this.lastEntryAt - this.startedAt > MAX_BATCH_MS;
  }

  /** Throws if the client has hung up. Entries rarely wait for I/O, so without a pause that would go unseen. */
  async afterEntry(): Promise<void> {
    this.lastEntryAt = this.now();
    this.startedAt ??= this.pausedAt = this.lastEntryAt;
    if (this.lastEntryAt - this.pausedAt > MS_BETWEEN_PAUSES) {
      await setImmediate();
      this.pausedAt = this.now();
    }
    this.signal.throwIfAborted();
  }
}

export function notReached(): ApiError {
  const limit = `${MAX_BATCH_MS / 1000} s`;
  return new ApiError(
    'OVERLOADED',
    `The batch passed its limit of ${limit} before this entry. Send it again`,
  );
}
