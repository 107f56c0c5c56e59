import { ApiError } from '#contracts';
import { Database, type Sql } from '#database';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { emailKey } from '../storage/comparison-keys.js';
import { hashSecret } from '../storage/secrets.js';
import { HashingSlots } from './hashing-slots.js';
import { networkOf } from './network.js';

// An account's failure limit over all IP addresses, as a multiple of its limit for one address.
const ADDRESSES_PER_ACCOUNT = 10;
// A code has only a million values, so its failures count for longer than those of a password.
const WINDOWS_PER_CODE = 12;

const accountOf = (email: string) => hashSecret(emailKey(email));
const codesOf = (identityId: string) => `code:${identityId}`;

type Key = [account: string, address: string];
/** Gives undefined for a wrong guess. */
type Check<Found> = () => Promise<Found | undefined>;

/**
 * Throttles guessing, in a table that all replicas share. Failures count per account and IP address, so they lock out
 * neither other people at that address nor the same person elsewhere. Only an address that fails on many accounts is
 * refused for all.
 */
@Injectable()
export class PasswordAttempts {
  private readonly maxFailures: number;
  private readonly maxAccounts: number;
  private readonly windowSeconds: number;

  constructor(
    private readonly database: Database,
    private readonly slots: HashingSlots,
    settings: Settings,
  ) {
    const positive = z.coerce.number().int().positive();
    this.maxFailures = settings.read('ORDNA_SIGN_IN_FAILURES', positive.default(10));
    this.maxAccounts = settings.read('ORDNA_SIGN_IN_ACCOUNTS', positive.default(30));
    this.windowSeconds = settings.read('ORDNA_SIGN_IN_WINDOW_SECONDS', positive.default(300));
  }

  attempt<Found>(email: string, address: string | undefined, check: Check<Found>) {
    return this.throttled([accountOf(email), hashSecret(networkOf(address))], this.windowSeconds, check);
  }

  /** Counted per account alone, since only someone who has its password or its mail gets this far. */
  attemptCode<Found>(identityId: string, check: Check<Found>) {
    const key = codesOf(identityId);
    return this.throttled([key, key], this.windowSeconds * WINDOWS_PER_CODE, check);
  }

  /** Counts a request for a reset mail, apart from sign-ins, so that such requests can lock nobody out. */
  async countResetRequest(email: string, address: string | undefined): Promise<void> {
    const key: Key = [`reset:${accountOf(email)}`, `reset:${hashSecret(networkOf(address))}`];
    await this.throttled(key, this.windowSeconds, () => Promise.resolve(undefined));
  }

  /** The throttle is read inside the hashing slot, so that parallel guesses cannot all pass before one is counted. */
  private throttled<Found>(key: Key, windowSeconds: number, check: Check<Found>) {
    return this.slots.run(async () => {
      await this.refuseIfThrottled(key);
      const found = await check();
      if (found)
        await this.database.query('delete from password_failures where account = $1 and address = $2', key);
      else await this.countFailure(key, windowSeconds);
      return found;
    });
  }

  private async refuseIfThrottled(key: Key): Promise<void> {
    const [throttle] = await this.database.query<{ seconds: number | null }>(
      `select ceil(extract(epoch from greatest(
         (select coalesce(max(expires_at) filter (where address = $2), min(expires_at))
            from password_failures where account = $1 and expires_at > now()
          having sum(failures) filter (where address = $2) >= $3 or sum(failures) >= $4),
         (select min(expires_at) from password_failures where address = $2 and expires_at > now() having count(*) >= $5)
       ) - now()))::int as seconds`,
      [...key, this.maxFailures, this.maxFailures * ADDRESSES_PER_ACCOUNT, this.maxAccounts],
    );
    const seconds = throttle?.seconds;
    if (!seconds) return;
    const message = `Too many failed attempts. Try again in ${seconds} seconds.`;
    throw new ApiError('TOO_MANY_ATTEMPTS', message, { retryAfterSeconds: seconds });
  }

  private async countFailure(key: Key, windowSeconds: number): Promise<void> {
    await this.database.query(
      `insert into password_failures as known values ($1, $2, 1, now() + $3 * interval '1 s')
       on conflict (account, address) do update set expires_at = excluded.expires_at,
         failures = case when known.expires_at > now() then known.failures + 1 else 1 end`,
      [...key, windowSeconds],
    );
  }
}

export async function forgetFailures(sql: Sql, email: string): Promise<void> {
  await sql.query('delete from password_failures where account = $1', [accountOf(email)]);
}

export async function forgetWrongCodes(sql: Sql, identityId: string): Promise<void> {
  await sql.query('delete from password_failures where account = $1', [codesOf(identityId)]);
}
