import type { Logger } from 'pino';
import { ThrottledWarnings } from './throttled-warnings.js';
import { Wakeup } from './wakeup.js';

/** Runs rounds of background work, one at a time: when woken, and at an interval. A failed round is logged. */
export class Loop {
  private readonly wakeup = new Wakeup();
  private readonly warnings: ThrottledWarnings;
  private running?: Promise<void>;
  private isStopped = false;

  constructor(
    private readonly name: string,
    private readonly intervalMs: number,
    private readonly round: () => Promise<unknown>,
    log: Logger,
  ) {
    this.warnings = new ThrottledWarnings(log);
  }

  start(): void {
    this.running ??= this.run();
  }

  wake(): void {
    this.wakeup.notify();
  }

  /** Waits for the round that is under way. */
  async stop(): Promise<void> {
    this.isStopped = true;
    this.wake();
    await this.running;
  }

  private async run(): Promise<void> {
    while (!this.isStopped) {
      const seen = this.wakeup.count;
      await this.round().catch((error: unknown) => this.warn(error));
      await this.wakeup.waitAfter(seen, this.intervalMs);
    }
  }

  private warn(error: unknown): void {
    if (this.isStopped) return;
    this.warnings.warn({ err: error }, `${this.name} failed, and will be tried again`);
  }
}
