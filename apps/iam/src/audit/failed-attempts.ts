import { recordAudit } from '#audit';
import { Database } from '#database';
import { LOG, MergedDeeds, type Logger } from '#service';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';

export interface FailedAttempt {
  /** The default is `signIn`. */
  action?: string;
  /** Absent if no account is known. What was typed for one is never kept, since it may be a password. */
  identity?: { type: 'principal' | 'client'; id: string } | undefined;
  address: string | undefined;
  details: { reason: string; method?: string; provider?: string };
}

/** Puts failed sign-ins into the audit trail. */
@Injectable()
export class FailedAttempts implements OnModuleDestroy {
  private readonly merged: MergedDeeds;

  constructor(database: Database, @Inject(LOG) log: Logger) {
    this.merged = new MergedDeeds(
      (author, deed) => database.transaction((sql) => recordAudit(sql, author, deed)),
      log,
    );
  }

  note({ action = 'signIn', identity, address, details }: FailedAttempt): Promise<void> {
    const author = { caller: identity ? { identityId: identity.id } : null, address };
    const resource = identity ? `iam/${identity.type}s/${identity.id}` : null;
    const kind = JSON.stringify([action, address, details]);
    return this.merged.add(identity?.id ?? address ?? '', kind, author, {
      action,
      resource,
      outcome: 'failure',
      details,
    });
  }

  onModuleDestroy(): Promise<void> {
    return this.merged.flush();
  }
}
