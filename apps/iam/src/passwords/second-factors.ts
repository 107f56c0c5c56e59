import { ApiError } from '#contracts';
import { Database, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import { FailedAttempts } from '../audit/failed-attempts.js';
import { hashSecret } from '../storage/secrets.js';
import { forgetWrongCodes, PasswordAttempts } from './password-attempts.js';
import { bareCode, newRecoveryCodes, newTotpSecret, stepOf } from './totp.js';

/** A SQL condition on a row `holder` of `identity_records`. */
export const LACKS_REQUIRED_FACTOR = `
  exists (select from roles where key = any(holder.roles) and requires_second_factor)
  and not exists (select from second_factors where identity_id = holder.id and is_confirmed)`;

export type FactorKind = 'totp' | 'recoveryCode';

export interface CodeAttempt {
  identityId: string;
  code: string | null | undefined;
  address: string | undefined;
  /** What the code is for, as the audit trail names it. */
  action: string;
}

/** Stores the principals' second factors, and checks their codes. */
@Injectable()
export class SecondFactors {
  constructor(
    private readonly database: Database,
    private readonly attempts: PasswordAttempts,
    private readonly failures: FailedAttempts,
  ) {}

  async find(sql: Sql, identityId: string) {
    const [factor] = await sql.query<{ secret: string; isConfirmed: boolean }>(
      'select secret, is_confirmed as "isConfirmed" from second_factors where identity_id = $1',
      [identityId],
    );
    return factor;
  }

  async mustBeSetUp(identityId: string): Promise<boolean> {
    const statement = `select from identity_records holder where id = $1 and ${LACKS_REQUIRED_FACTOR}`;
    return (await this.database.query(statement, [identityId])).length > 0;
  }

  /** Every way in by password calls this. It uses the code up, and gives undefined if there is no factor to prove. */
  async demand({ identityId, code, address, action }: CodeAttempt): Promise<FactorKind | undefined> {
    const factor = await this.find(this.database, identityId);
    if (!factor?.isConfirmed) return undefined;
    if (!code?.trim()) throw codeRequired();
    const kind = await this.attempts.attemptCode(identityId, () =>
      this.spend(identityId, factor.secret, bareCode(code)),
    );
    if (kind) return kind;
    const identity = { type: 'principal', id: identityId } as const;
    await this.failures.note({ action, identity, address, details: { reason: 'wrong code' } });
    throw new ApiError('INVALID_CODE', 'The code is wrong, or has been used. Wait for the next one');
  }

  /** Call it under the directory's lock: a factor may have been set up since `demand` found none. */
  async demandStillProved(sql: Sql, identityId: string, proved: FactorKind | undefined): Promise<void> {
    if (!proved && (await this.find(sql, identityId))?.isConfirmed) throw codeRequired();
  }

  /** Gives a new secret, which counts for nothing until it is confirmed. */
  async begin(identityId: string): Promise<string> {
    const secret = newTotpSecret();
    const stored = await this.database.query(
      `insert into second_factors as known values ($1, $2)
       on conflict (identity_id) do update set secret = $2 where not known.is_confirmed returning 1`,
      [identityId, secret],
    );
    if (stored.length > 0) return secret;
    throw new ApiError('ALREADY_EXISTS', 'There is a second factor already. Turn it off first');
  }

  /** Turns on the factor that was begun, and gives its recovery codes. */
  async confirm(sql: Sql, identityId: string, secret: string, step: number): Promise<string[]> {
    const confirmed = await sql.query(
      `update second_factors set is_confirmed = true, last_step = $3
        where identity_id = $1 and secret = $2 and not is_confirmed returning 1`,
      [identityId, secret, step],
    );
    if (confirmed.length === 0) throw notBegun();
    return this.renewRecoveryCodes(sql, identityId);
  }

  async renewRecoveryCodes(sql: Sql, identityId: string): Promise<string[]> {
    const codes = newRecoveryCodes();
    await sql.query('update second_factors set recovery_hashes = $2 where identity_id = $1', [
      identityId,
      codes.map((code) => hashSecret(bareCode(code))),
    ]);
    return codes;
  }

  async remove(sql: Sql, identityId: string): Promise<void> {
    await sql.query('delete from second_factors where identity_id = $1', [identityId]);
    await forgetWrongCodes(sql, identityId);
  }

  /** Of any number of concurrent calls with one code, only one succeeds. */
  private async spend(identityId: string, secret: string, code: string): Promise<FactorKind | undefined> {
    const step = stepOf(code, secret);
    const [assignment, condition, value] =
      step === undefined
        ? [
            'recovery_hashes = array_remove(recovery_hashes, $2)',
            '$2 = any(recovery_hashes)',
            hashSecret(code),
          ]
        : ['last_step = $2', 'last_step < $2', step];
    const spent = await this.database.query(
      `update second_factors set ${assignment} where identity_id = $1 and ${condition} returning 1`,
      [identityId, value],
    );
    if (spent.length === 0) return undefined;
    return step === undefined ? 'recoveryCode' : 'totp';
  }
}

function codeRequired(): ApiError {
  return new ApiError(
    'SECOND_FACTOR_REQUIRED',
    'This needs a code from your authenticator app, or a recovery code',
  );
}

export function notBegun(): ApiError {
  return new ApiError('CONFLICT', 'No second factor waits to be confirmed. Begin again');
}
