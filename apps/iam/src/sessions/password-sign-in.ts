import { ApiError, type AclEntry } from '#contracts';
import { Database, type Sql } from '#database';
import { LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { NIL } from 'uuid';
import { FailedAttempts } from '../audit/failed-attempts.js';
import { blockDirectoryChanges } from '../directory/directory.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { PasswordAttempts } from '../passwords/password-attempts.js';
import { verifyPassword } from '../passwords/password-hash.js';
import { SecondFactors } from '../passwords/second-factors.js';
import { findCredential } from '../passwords/stored-credentials.js';
import { hashSecret } from '../storage/secrets.js';
import { describeDevice } from './device-description.js';
import { Lifetimes } from './lifetimes.js';
import { secondsFromNow, SessionStore } from './session-store.js';
import type { Session } from './session.js';

export interface SignInRequest {
  requestId: string;
  address: string | undefined;
  headers: Record<string, string | undefined>;
}

/** Says that someone knew a password. It is void once that password has changed. */
export interface PasswordProof {
  identityId: string;
  digest: string;
}

export interface SessionWish {
  clientId: string;
  scope?: AclEntry[] | null;
  /** Of the second factor. */
  code?: string | null | undefined;
}

/** Turns an e-mail address, a password and a code into a session, for /auth/login and the OAuth page alike. */
@Injectable()
export class PasswordSignIn {
  constructor(
    private readonly database: Database,
    private readonly records: IdentityRecords,
    private readonly attempts: PasswordAttempts,
    private readonly factors: SecondFactors,
    private readonly failures: FailedAttempts,
    private readonly sessions: SessionStore,
    private readonly lifetimes: Lifetimes,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  /** The caller is not told the reason for a failure, so that it cannot probe for accounts. */
  async prove(email: string, password: string, request: SignInRequest): Promise<PasswordProof> {
    const proof = await this.attempts.attempt(email, request.address, async () => {
      const identityId = (await this.records.findByEmail(email))?.id;
      const stored = await findCredential(this.database, identityId ?? NIL);
      const credential = stored?.isUsable ? stored : undefined;
      if (await verifyPassword(password, credential?.hash))
        return { identityId: identityId!, digest: hashSecret(credential!.hash) };
      const reason = credential ? 'wrong password' : identityId ? 'no usable password' : 'unknown e-mail';
      this.noteFailure(identityId, reason, request);
      return undefined;
    });
    if (!proof) throw invalidCredentials();
    return proof;
  }

  /** Demands the second factor, if there is one. `finish` runs in the transaction that opens the session. */
  async open<Result>(
    proof: PasswordProof,
    { clientId, scope = null, code }: SessionWish,
    request: SignInRequest,
    finish: (session: Session, sql: Sql) => Promise<Result>,
  ): Promise<Result> {
    const [{ identityId }, { address }] = [proof, request];
    await this.demandUsable(this.database, proof);
    const secondFactor = await this.factors.demand({ identityId, code, address, action: 'signIn' });
    return this.database.transaction(async (sql) => {
      // Hashing is slow, and the password may have been reset or its holder suspended meanwhile.
      await blockDirectoryChanges(sql);
      if ((await this.records.find('principal', identityId, sql))?.suspendedAt) {
        this.noteFailure(identityId, 'suspended', request);
        throw new ApiError('ACCOUNT_SUSPENDED', 'Account has been suspended');
      }
      if ((await this.records.find('client', clientId, sql))?.suspendedAt !== null)
        throw invalidCredentials();
      await this.factors.demandStillProved(sql, identityId, secondFactor);
      const session = await this.sessions.open(sql, {
        identityId,
        type: 'interactive',
        clientId,
        scope,
        description: describeDevice(request.headers['user-agent']),
        passwordChangeRequired: await this.spendIfTemporary(sql, proof),
        expiresAt: secondsFromNow(this.lifetimes.signInSeconds),
      });
      await this.sessions.recordSignIn(sql, session, address, { method: 'password', secondFactor });
      return finish(session, sql);
    });
  }

  /** The entry is not waited for. Repeats are merged and so take no time, which would tell accounts apart. */
  private noteFailure(id: string | undefined, reason: string, { requestId, address }: SignInRequest): void {
    this.log.info({ requestId, identityId: id, reason }, 'A sign-in was refused');
    const identity = id === undefined ? undefined : ({ type: 'principal', id } as const);
    void this.failures.note({ identity, address, details: { method: 'password', reason } });
  }

  private async demandUsable(sql: Sql, { identityId, digest }: PasswordProof) {
    const credential = await findCredential(sql, identityId);
    if (!credential?.isUsable || hashSecret(credential.hash) !== digest) throw invalidCredentials();
    return credential;
  }

  /** A temporary password has one sign-in. Returns whether it is one. */
  private async spendIfTemporary(sql: Sql, proof: PasswordProof): Promise<boolean> {
    if ((await this.demandUsable(sql, proof)).expiresAt === null) return false;
    const spent = await sql.query(
      'update credentials set is_spent = true where identity_id = $1 and not is_spent returning 1',
      [proof.identityId],
    );
    if (spent.length === 0) throw invalidCredentials();
    return true;
  }
}

function invalidCredentials(): ApiError {
  return new ApiError('INVALID_CREDENTIALS', 'The e-mail address or the password is wrong');
}
