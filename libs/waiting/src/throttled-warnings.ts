import type { Logger } from 'pino';

const INTERVAL_MS = 10_000;

/** Logs each distinct warning at most once per interval, for failures that repeat throughout an outage. */
export class ThrottledWarnings {
  private readonly recent = new Set<string>();

  constructor(private readonly log: Logger) {}

  warn(fields: object, message: string): void {
    if (this.recent.has(message)) return;
    this.recent.add(message);
    setTimeout(() => this.recent.delete(message), INTERVAL_MS).unref();
    this.log.warn(fields, message);
  }
}
