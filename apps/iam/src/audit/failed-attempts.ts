import { recordAudit } from '#audit';
import type { Author, Deed } from '#contracts';
import { Database } from '#database';
import { LOG, type Logger } from '#service';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { MergedDeeds } from './merged-deeds.js';

export interface FailedAttempt {
  /** The default is `signIn`. */
  action?: string;
  /** Absent if no account is known. What was typed for one is never kept, since it may be a password. */
  identity?: { type: 'principal' | 'client'; id: string } | undefined;
  address: string | undefined;
  details: { reason: string; method?: string; provider?: string };
}

/** Puts failed sign-ins and refusals into the audit trail. */
@Injectable()
export class FailedAttempts implements OnModuleDestroy {
  /** Apart from sign-ins, so that a flood from strangers cannot crowd them out. */
  readonly refusals: MergedDeeds;
  private readonly signIns: MergedDeeds;

  constructor(database: Database, @Inject(LOG) log: Logger) {
    const write = (author: Author, deed: Deed) =>
      database.transaction((sql) => recordAudit(sql, author, deed));
    [this.refusals, this.signIns] = [new MergedDeeds(write, log), new MergedDeeds(write, log)];
  }

  note({ action = 'signIn', identity, address, details }: FailedAttempt): Promise<void> {
    const author = { caller: identity ? { identityId: identity.id } : null, address };
    const resource = identity ? `iam/${identity.type}s/${identity.id}` : null;
    const kind = JSON.stringify([action, address, details]);
    return this.signIns.add(identity?.id ?? address ?? '', kind, author, {
      action,
      resource,
      outcome: 'failure',
      details,
    });
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.refusals.flush(), this.signIns.flush()]);
  }
}
