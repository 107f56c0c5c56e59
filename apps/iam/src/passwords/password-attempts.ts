import { ApiError } from '#contracts';
import { Database, type Sql } from '#database';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { emailKey } from '../storage/comparison-keys.js';
import { hashSecret } from '../storage/secrets.js';
import { HashingSlots } from './hashing-slots.js';

// An account's failure limit over all IP addresses, as a multiple of its limit for one address.
const ADDRESSES_PER_ACCOUNT = 10;

const accountOf = (email: string) => hashSecret(emailKey(email));

/**
 * Throttles password guessing, in a table that all replicas share. Failures count per account and IP address, so they
 * lock out neither other people at that address nor the same person elsewhere.
 */
@Injectable()
export class PasswordAttempts {
  private readonly maxFailures: number;
  private readonly windowSeconds: number;

  constructor(
    private readonly database: Database,
    private readonly slots: HashingSlots,
    settings: Settings,
  ) {
    const positive = z.coerce.number().int().positive();
    this.maxFailures = settings.read('ORDNA_SIGN_IN_FAILURES', positive.default(10));
    this.windowSeconds = settings.read('ORDNA_SIGN_IN_WINDOW_SECONDS', positive.default(300));
  }

  /**
   * `check` returns undefined for a wrong password. The throttle is read inside the hashing slot, so that a burst of
   * parallel guesses cannot all pass it before a failure is counted.
   */
  attempt<Found>(email: string, address: string | undefined, check: () => Promise<Found | undefined>) {
    const key = [accountOf(email), hashSecret(address ?? '')];
    return this.slots.run(async () => {
      await this.refuseIfThrottled(key);
      const found = await check();
      if (found)
        await this.database.query('delete from password_failures where account = $1 and address = $2', key);
      else await this.countFailure(key);
      return found;
    });
  }

  private async refuseIfThrottled(key: string[]): Promise<void> {
    const [throttle] = await this.database.query<{ seconds: number }>(
      `select ceil(extract(epoch from coalesce(max(expires_at) filter (where address = $2), min(expires_at)) - now()))::int as seconds
         from password_failures where account = $1 and expires_at > now()
       having sum(failures) filter (where address = $2) >= $3 or sum(failures) >= $4`,
      [...key, this.maxFailures, this.maxFailures * ADDRESSES_PER_ACCOUNT],
    );
    if (!throttle) return;
    const message = `Too many failed attempts. Try again in ${throttle.seconds} seconds.`;
    throw new ApiError('TOO_MANY_ATTEMPTS', message, { retryAfterSeconds: throttle.seconds });
  }

  private async countFailure(key: string[]): Promise<void> {
    await this.database.query(
      `insert into password_failures as known values ($1, $2, 1, now() + $3 * interval '1 s')
       on conflict (account, address) do update set expires_at = excluded.expires_at,
         failures = case when known.expires_at > now() then known.failures + 1 else 1 end`,
      [...key, this.windowSeconds],
    );
  }
}

export async function forgetFailures(sql: Sql, email: string): Promise<void> {
  await sql.query('delete from password_failures where account = $1', [accountOf(email)]);
}
