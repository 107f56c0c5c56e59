import { Database } from '#database';
import { LOG, type Logger } from '#service';
import { Loop } from '#waiting';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';

const INTERVAL_MS = 10 * 60_000;
const EXPIRING_TABLES = [
  'session_tokens',
  'sessions',
  'oauth_interactions',
  'password_failures',
  'lease_holders',
];

/** Deletes what has expired. It only frees space: every reader checks expiry for itself. */
@Injectable()
export class Sweeper extends Loop implements OnModuleInit, OnModuleDestroy {
  constructor(database: Database, @Inject(LOG) log: Logger) {
    super('Removing expired sessions', INTERVAL_MS, () => sweep(database), log);
  }

  onModuleInit(): void {
    this.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.stop();
  }
}

async function sweep(database: Database): Promise<void> {
  for (const table of EXPIRING_TABLES) {
    await database.query(`delete from ${table} where expires_at < now() - interval '1 minute'`);
  }
  await database.query(`delete from sessions where revoked_at < now() - interval '30 days'`);
}
