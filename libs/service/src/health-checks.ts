import type { Faults } from '#contracts';
import { withDeadline } from '#waiting';

/** Rejects if its part of the system does not get its work done. */
export type Check = () => Promise<unknown>;

const SILENT = 'it does not answer';
const ANSWER = { ms: 3000, error: () => new Error(SILENT) };

/** One process's checks of the servers and background work that it depends on. */
export class HealthChecks {
  private readonly checks = new Map<string, Check>();
  private readonly running = new Map<string, Promise<string | null>>();
  private readonly lastReasons = new Map<string, string | null>();

  add(part: string, check: Check): void {
    this.checks.set(part, check);
  }

  async runAll(): Promise<Faults> {
    const answers = [...this.checks.keys()].map(async (part) => [part, await this.run(part)] as const);
    return Object.fromEntries(await Promise.all(answers));
  }

  /** Returns why the part is down, or null. A check that is still running is joined, not started again. */
  run(part: string): Promise<string | null> {
    // If the check is too slow, the reason from its last failure is the best available.
    return withDeadline(ANSWER, () => this.running.get(part) ?? this.start(part)).catch(
      () => this.lastReasons.get(part) ?? SILENT,
    );
  }

  private start(part: string): Promise<string | null> {
    const outcome = this.checks.get(part)!().then(() => null, reasonOf);
    this.running.set(part, outcome);
    return outcome.then((reason) => {
      this.running.delete(part);
      this.lastReasons.set(part, reason);
      return reason;
    });
  }
}

/** A system error's message holds the server's address, which readers of health and signals need not learn. */
function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  if (!(error instanceof Error)) return SILENT;
  if ('reason' in error && typeof error.reason === 'string') return error.reason;
  if ('syscall' in error && 'code' in error) return String(error.code);
  return error.cause ? reasonOf(error.cause) : error.message || error.name;
}
