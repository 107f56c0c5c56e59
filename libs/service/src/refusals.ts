import type { Bus } from '#bus';
import { auditOperations, type Author, type ErrorDescription, type Route } from '#contracts';
import { ThrottledWarnings, withDeadline } from '#waiting';
import type { Logger } from './log.js';

const MAX_ACE_LENGTH = 300;
/** The answer to a refused request waits no longer than this for its entry. */
const NOTING = { ms: 2000, error: () => new Error('iam did not answer in time') };

/** Puts the 403s that a service gives into the audit trail. */
export class Refusals {
  private readonly warnings: ThrottledWarnings;

  constructor(
    private readonly bus: Bus,
    log: Logger,
  ) {
    this.warnings = new ThrottledWarnings(log);
  }

  /** It never throws. The error's message is left out, since it may quote the request. */
  async note(
    { caller, address }: Partial<Author>,
    { method, path }: Pick<Route, 'method' | 'path'>,
    { code, details }: ErrorDescription,
    count = 1,
  ): Promise<void> {
    if (!caller) return;
    const required =
      typeof details?.required === 'string'
        ? details.required.slice(0, MAX_ACE_LENGTH).replaceAll('\0', '').toWellFormed()
        : undefined;
    const refusal = { identityId: caller.identityId, address, method, path, code, required, count };
    await withDeadline(NOTING, () => this.bus.call(auditOperations.noteRefusal, refusal)).catch(
      (error: unknown) =>
        this.warnings.warn({ err: error }, 'A refusal could not be put into the audit trail'),
    );
  }
}
