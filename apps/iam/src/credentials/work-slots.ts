import { ApiError } from '#contracts';
import { Semaphore } from '#waiting';

/** Runs a few pieces of work at a time, in order, and refuses more once too many wait. */
export class WorkSlots {
  private readonly slots: Semaphore;

  constructor(
    width: number,
    private readonly maxWaiting: number,
  ) {
    this.slots = new Semaphore(width);
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.slots.waiting >= this.maxWaiting)
      throw new ApiError('OVERLOADED', 'Too many passwords are being checked');
    return this.slots.run(work);
  }
}
