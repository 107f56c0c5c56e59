import { ApiError, type AclEntry } from '#contracts';
import { Database, type Sql } from '#database';
import { LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { NIL } from 'uuid';
import { blockDirectoryChanges } from '../directory/directory.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { PasswordAttempts } from '../passwords/password-attempts.js';
import { verifyPassword } from '../passwords/password-hash.js';
import { findCredential, type Credential } from '../passwords/stored-credentials.js';
import { describeDevice } from './device-description.js';
import { Lifetimes } from './lifetimes.js';
import { secondsFromNow, SessionStore } from './session-store.js';
import type { Session } from './session.js';

export interface SignInAttempt {
  email: string;
  password: string;
  clientId: string;
  scope?: AclEntry[] | null;
  request: { requestId: string; address: string | undefined; headers: Record<string, string | undefined> };
}

/** Turns an e-mail address and a password into a session, for /auth/login and the OAuth page alike. */
@Injectable()
export class PasswordSignIn {
  constructor(
    private readonly database: Database,
    private readonly records: IdentityRecords,
    private readonly attempts: PasswordAttempts,
    private readonly sessions: SessionStore,
    private readonly lifetimes: Lifetimes,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  /** `finish` runs in the transaction that opens the session. */
  async signIn<Result>(attempt: SignInAttempt, finish: (session: Session, sql: Sql) => Promise<Result>) {
    const { email, clientId, scope = null, request } = attempt;
    const credential = await this.attempts.attempt(email, request.address, () => this.verify(attempt));
    if (!credential) throw invalidCredentials();
    const { identityId } = credential;

    return this.database.transaction(async (sql) => {
      // Hashing is slow, and the password may have been reset or its holder suspended meanwhile.
      await blockDirectoryChanges(sql);
      const principal = await this.records.find('principal', identityId, sql);
      if (principal?.suspendedAt) throw new ApiError('ACCOUNT_SUSPENDED', 'Account has been suspended');
      const client = await this.records.find('client', clientId, sql);
      if (client?.suspendedAt !== null || !(await this.useCredential(sql, credential)))
        throw invalidCredentials();

      const session = await this.sessions.open(sql, {
        identityId,
        type: 'interactive',
        clientId,
        scope,
        description: describeDevice(request.headers['user-agent']),
        passwordChangeRequired: credential.expiresAt !== null,
        expiresAt: secondsFromNow(this.lifetimes.signInSeconds),
      });
      await this.sessions.recordActivity(sql, identityId);
      return finish(session, sql);
    });
  }

  /** The reason for a failure is only logged, so that callers cannot probe for accounts. */
  private async verify({ email, password, request }: SignInAttempt): Promise<Credential | undefined> {
    const identityId = (await this.records.findByEmail(email))?.id;
    const stored = await findCredential(this.database, identityId ?? NIL);
    const credential = stored?.isUsable ? stored : undefined;
    if (await verifyPassword(password, credential?.hash)) return credential;
    const reason = credential ? 'wrong password' : identityId ? 'no usable password' : 'unknown e-mail';
    this.log.info({ requestId: request.requestId, identityId, reason }, 'A sign-in was refused');
    return undefined;
  }

  /** Returns false if the credential has changed or is spent. Marks a temporary password as spent. */
  private async useCredential(sql: Sql, { identityId, hash }: Credential): Promise<boolean> {
    const used = await sql.query(
      `update credentials set is_spent = expires_at is not null
        where identity_id = $1 and hash = $2 and not is_spent returning 1`,
      [identityId, hash],
    );
    return used.length > 0;
  }
}

function invalidCredentials(): ApiError {
  return new ApiError('INVALID_CREDENTIALS', 'The e-mail address or the password is wrong');
}
