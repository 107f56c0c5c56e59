/** Lets a poller sleep between polls without missing a notification that came while it was polling. */
export class Wakeup {
  private notifications = 0;
  private readonly sleepers = new Set<() => void>();

  /** The number of notifications so far. Read it before polling, and pass it to `waitAfter`. */
  get count(): number {
    return this.notifications;
  }

  notify(): void {
    this.notifications++;
    for (const wake of this.sleepers) wake();
  }

  /** Resolves once there have been more than `seen` notifications, the time is up, or the signal has aborted. */
  waitAfter(seen: number, timeoutMs: number, signal?: AbortSignal): Promise<void> {
    if (this.notifications > seen || signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, timeoutMs);
      this.sleepers.add(wake);
      signal?.addEventListener('abort', wake);
    });
  }
}
