/** Lets a poller sleep between its looks without missing a ring that came while it was looking. */
export class Wakeup {
  private count = 0;
  private readonly sleepers = new Set<() => void>();

  /** Read it before looking, and pass it to `after`. */
  get rings(): number {
    return this.count;
  }

  ring(): void {
    this.count++;
    for (const wake of this.sleepers) wake();
  }

  /** Resolves once it has rung more than `rings` times, or the time is up. */
  after(rings: number, timeoutMs: number): Promise<void> {
    if (this.count > rings) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, timeoutMs);
      this.sleepers.add(wake);
    });
  }
}
