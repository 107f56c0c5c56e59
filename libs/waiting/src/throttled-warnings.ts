import type { Logger } from 'pino';

const INTERVAL_MS = 10_000;

/** For a failure that repeats for as long as an outage lasts, and would flood the log. */
export class ThrottledWarnings {
  private lastAt = 0;

  constructor(private readonly log: Logger) {}

  warn(fields: object, message: string): void {
    if (Date.now() - this.lastAt < INTERVAL_MS) return;
    this.lastAt = Date.now();
    this.log.warn(fields, message);
  }
}
