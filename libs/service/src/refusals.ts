import type { Bus } from '#bus';
import { auditOperations, type Author, type ErrorDescription, type Route } from '#contracts';
import type { Logger } from './log.js';
import { MergedDeeds } from './merged-deeds.js';

const MAX_ACE_LENGTH = 300;

/** Puts the 403s that a service gives into the audit trail. */
export class Refusals {
  private readonly merged: MergedDeeds;

  constructor(bus: Bus, log: Logger) {
    this.merged = new MergedDeeds((author, deed) => bus.call(auditOperations.record, { author, deed }), log);
  }

  /** The error's message is left out, since it may quote the request. */
  note(
    { caller, address }: Partial<Author>,
    { method, path }: Pick<Route, 'method' | 'path'>,
    { code, details }: ErrorDescription,
  ): Promise<void> {
    if (!caller) return Promise.resolve();
    const { identityId } = caller;
    const route = `${method} ${path}`;
    const required =
      typeof details?.required === 'string'
        ? details.required.slice(0, MAX_ACE_LENGTH).replaceAll('\0', '').toWellFormed()
        : undefined;
    const [resource = path.replace(/^\/(resources\/)?|\/[:*].*/g, ''), permission] =
      required?.split(':') ?? [];
    // Trying one order after another is one kind of refusal.
    const kind = [route, code, resource.split('/', 2), permission].join();
    return this.merged.add(
      identityId,
      kind,
      { caller: { identityId }, address },
      { action: 'refusal', resource, outcome: 'refused', details: { route, code, required } },
    );
  }

  flush(): Promise<void> {
    return this.merged.flush();
  }
}
