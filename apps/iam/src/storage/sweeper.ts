import { Database } from '#database';
import { BackgroundLoop, LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';

const INTERVAL_MS = 10 * 60_000;
const EXPIRING_TABLES = [
  'session_tokens',
  'sessions',
  'oauth_interactions',
  'password_failures',
  'password_resets',
  'lease_holders',
];

/** Deletes what has expired. It only frees space: every reader checks expiry for itself. */
@Injectable()
export class Sweeper extends BackgroundLoop {
  constructor(
    private readonly database: Database,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Removing expired sessions', intervalMs: INTERVAL_MS, startsEarly: true }, log);
  }

  protected async round(): Promise<void> {
    for (const table of EXPIRING_TABLES) {
      await this.database.query(`delete from ${table} where expires_at < now() - interval '1 minute'`);
    }
    await this.database.query(`delete from sessions where revoked_at < now() - interval '30 days'`);
  }
}
