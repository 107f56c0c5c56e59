import { ApiError } from '#contracts';
import { lock, violatedUniqueConstraint, type Sql } from '#database';
import { EventStore, type Committed, type EventTransaction } from '#event-store';
import { Injectable } from '@nestjs/common';

/**
 * The directory is all identities, roles and credentials. Changes to it run one at a time, because rules such as "an
 * owner remains" span many event streams, and concurrent writers could break them.
 */
@Injectable()
export class Directory {
  constructor(private readonly store: EventStore) {}

  async change<Result>(
    authorId: string | null,
    work: (transaction: EventTransaction) => Promise<Result>,
  ): Promise<Committed<Result>> {
    try {
      return await this.store.transact(authorId, async (transaction) => {
        await lock(transaction.sql, 'directory');
        return work(transaction);
      });
    } catch (error) {
      throw asUniquenessError(error);
    }
  }
}

/** Lasts until the transaction ends, so that, say, no session opens while its identity is being suspended. */
export async function blockDirectoryChanges(sql: Sql): Promise<void> {
  await lock(sql, 'directory', { isShared: true });
}

function asUniquenessError(error: unknown): unknown {
  switch (violatedUniqueConstraint(error)) {
    case 'identity_records_email':
      return new ApiError('EMAIL_NOT_UNIQUE', 'Email address already in use');
    case 'identity_records_phone':
      return new ApiError('PHONE_NOT_UNIQUE', 'Phone number already in use');
    default:
      return error;
  }
}
