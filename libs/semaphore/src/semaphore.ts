interface Waiter {
  weight: number;
  admit(): void;
}

/** Shares out a capacity by weight. Waiters are served in order, and leave when their signal aborts. */
export class Semaphore {
  private readonly waiters = new Set<Waiter>();
  private free: number;

  constructor(readonly capacity: number) {
    this.free = capacity;
  }

  get waiting(): number {
    return this.waiters.size;
  }

  get isIdle(): boolean {
    return this.free === this.capacity;
  }

  /** Runs `work` with a weight of one. Once it has started, the signal has no effect. */
  async run<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    if (this.waiting > 0 || !this.tryTake(1)) await this.take(1, signal);
    try {
      return await work();
    } finally {
      this.giveBack(1);
    }
  }

  /** Goes ahead of any waiters. */
  tryTake(weight: number): boolean {
    if (weight > this.free) return false;
    this.free -= weight;
    return true;
  }

  async take(weight: number, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const { promise: turn, resolve: admit, reject } = Promise.withResolvers<void>();
    const waiter = { weight, admit };
    const leave = () => {
      if (!this.waiters.delete(waiter)) return;
      reject(signal?.reason);
      this.admitNext();
    };
    signal?.addEventListener('abort', leave);
    this.waiters.add(waiter);
    this.admitNext();
    await turn.finally(() => signal?.removeEventListener('abort', leave));
  }

  giveBack(weight: number): void {
    this.free += weight;
    this.admitNext();
  }

  private admitNext(): void {
    for (const waiter of this.waiters) {
      if (!this.tryTake(waiter.weight)) return;
      this.waiters.delete(waiter);
      waiter.admit();
    }
  }
}
