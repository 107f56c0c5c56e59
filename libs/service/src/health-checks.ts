import type { Faults } from '#contracts';
import { withDeadline } from '#waiting';

/** Rejects if its part of the system does not get its work done. */
export type Check = () => Promise<unknown>;

const ANSWER = { ms: 3000, error: () => new Error('it does not answer') };

/** What one process can find out about the servers and the work that it depends on. */
export class HealthChecks {
  private readonly checks = new Map<string, Check>();
  private readonly running = new Map<string, Promise<unknown>>();

  add(part: string, check: Check): void {
    this.checks.set(part, check);
  }

  async runAll(): Promise<Faults> {
    const answers = [...this.checks.keys()].map(async (part) => [part, await this.run(part)] as const);
    return Object.fromEntries(await Promise.all(answers));
  }

  /** Gives the reason why the part is down, or null. A check that hangs is not started again beside itself. */
  run(part: string): Promise<string | null> {
    const running =
      this.running.get(part) ?? this.checks.get(part)!().finally(() => this.running.delete(part));
    this.running.set(part, running);
    return withDeadline(ANSWER, () => running).then(() => null, reasonOf);
  }
}

/** A system error's message holds the server's address, which readers of health and signals need not learn. */
function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  if (!(error instanceof Error)) return 'it does not answer';
  if ('reason' in error && typeof error.reason === 'string') return error.reason;
  if ('syscall' in error && 'code' in error) return String(error.code);
  return error.cause ? reasonOf(error.cause) : error.message || error.name;
}
