import { ApiError } from '#contracts';
import { Semaphore } from '#semaphore';

export const tooManyTokens = () => new ApiError('OVERLOADED', 'Too many tokens are being checked');

/** Runs a few lookups at a time, in order, and sheds those that have waited too long for their turn. */
export class LookupQueue {
  private readonly places: Semaphore;

  constructor(
    width: number,
    private readonly patienceMs: number,
  ) {
    this.places = new Semaphore(width);
  }

  run<Result>(lookUp: () => Promise<Result>): Promise<Result> {
    const waiting = new AbortController();
    const patience = setTimeout(() => waiting.abort(tooManyTokens()), this.patienceMs).unref();
    return this.places.run(lookUp, waiting.signal).finally(() => clearTimeout(patience));
  }
}
