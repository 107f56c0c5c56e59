interface Waiter {
  bytes: number;
  admit(): void;
}

/** The stored bytes that all transactions of a service may have loaded at a time. Waiters are served in order. */
export class LoadBudget {
  private readonly waiters = new Set<Waiter>();
  private free: number;

  constructor(readonly capacity: number) {
    this.free = capacity;
  }

  get hasWaiters(): boolean {
    return this.waiters.size > 0;
  }

  tryTake(bytes: number): boolean {
    if (bytes > this.free) return false;
    this.free -= bytes;
    return true;
  }

  async take(bytes: number, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const { promise: turn, resolve: admit, reject } = Promise.withResolvers<void>();
    const waiter = { bytes, admit };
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

  giveBack(bytes: number): void {
    this.free += bytes;
    this.admitNext();
  }

  private admitNext(): void {
    for (const waiter of this.waiters) {
      if (!this.tryTake(waiter.bytes)) return;
      this.waiters.delete(waiter);
      waiter.admit();
    }
  }
}
