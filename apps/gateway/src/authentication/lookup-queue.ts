import { ApiError } from '#contracts';

export const tooManyTokens = () => new ApiError('OVERLOADED', 'Too many tokens are being checked');

/** Runs a few lookups at a time, in order, and sheds those that have waited too long for their turn. */
export class LookupQueue {
  private readonly waiting = new Set<() => void>();

  constructor(
    private free: number,
    private readonly patienceMs: number,
  ) {}

  async run<Result>(lookUp: () => Promise<Result>): Promise<Result> {
    if (this.free > 0) this.free--;
    else await this.turn();
    try {
      return await lookUp();
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.free++;
    }
  }

  private turn(): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = () => {
        this.waiting.delete(start);
        clearTimeout(patience);
        resolve();
      };
      const patience = setTimeout(() => {
        this.waiting.delete(start);
        reject(tooManyTokens());
      }, this.patienceMs).unref();
      this.waiting.add(start);
    });
  }
}
