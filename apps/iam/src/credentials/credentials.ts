import { recordAudit } from '#audit';
import { ApiError, type Caller } from '#contracts';
import { Database, type Sql } from '#database';
import type { Committed } from '#event-store';
import { Injectable } from '@nestjs/common';
import { resourceOf } from '../audit/deeds.js';
import { Directory } from '../directory/directory.js';
import { IdentityEditor, type EditRequest } from '../editing/identity-editor.js';
import { collectionOf, IdentityRecords } from '../identities/identity-records.js';
import { textProperty } from '../identities/identity.js';
import { Leases } from '../leases/leases.js';
import { HashingSlots } from '../passwords/hashing-slots.js';
import { forgetFailures, PasswordAttempts } from '../passwords/password-attempts.js';
import { hashPassword, verifyPassword } from '../passwords/password-hash.js';
import { checkPasswordRules } from '../passwords/password-rules.js';
import { findCredential, storeCredential } from '../passwords/stored-credentials.js';
import { secondsFromNow, SessionStore } from '../sessions/session-store.js';
import { hashSecret, newPassword, newSecret } from '../storage/secrets.js';

const TEMPORARY_PASSWORD_SECONDS = 7 * 24 * 3600;

/** A request of a principal about its own account. */
export interface OwnRequest {
  caller: Pick<Caller, 'identityId' | 'sessionId'>;
  address: string | undefined;
}

/** Sets passwords and client secrets. Each change ends the sessions that were opened before it. */
@Injectable()
export class Credentials {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly editor: IdentityEditor,
    private readonly records: IdentityRecords,
    private readonly sessions: SessionStore,
    private readonly attempts: PasswordAttempts,
    private readonly slots: HashingSlots,
    private readonly leases: Leases,
  ) {}

  async resetPassword(request: EditRequest) {
    // The editor checks this too. Checking first keeps unauthorized callers from triggering a costly hash.
    request.access.demand([...collectionOf('principal'), request.params.id], ['write']);
    const temporaryPassword = newPassword();
    const hash = await this.slots.run(() => hashPassword(temporaryPassword));
    const expiresAt = secondsFromNow(TEMPORARY_PASSWORD_SECONDS);
    return this.editor.edit(
      { type: 'principal', request, deed: { action: 'password.reset' } },
      async ({ id, state }, sql) => {
        await this.replacePassword(sql, { id, email: textProperty(state!, 'email') }, hash, expiresAt);
        return { temporaryPassword, expiresAt };
      },
    );
  }

  /** Replaces a lost password. It also clears failed attempts, so that its user is not locked out. */
  async replacePassword(
    sql: Sql,
    { id, email }: { id: string; email: string | null },
    hash: string,
    expiresAt: Date | null,
  ): Promise<void> {
    await storeCredential(sql, id, hash, expiresAt);
    await this.sessions.revoke(sql, { identityId: id });
    await forgetFailures(sql, email ?? id);
  }

  renewSecret(request: EditRequest): Promise<Committed<string>> {
    const secret = newSecret('secret');
    return this.editor.edit(
      { type: 'client', request, deed: { action: 'secret.renew' } },
      async ({ id }, sql) => {
        await storeCredential(sql, id, hashSecret(secret));
        await this.sessions.revoke(sql, { identityId: id });
        return secret;
      },
    );
  }

  /** A token alone must not be enough to change how its holder signs in. */
  async demandPassword({ caller: { identityId }, address }: OwnRequest, current: string): Promise<void> {
    const principal = await this.records.find('principal', identityId);
    if (!principal) throw new ApiError('FORBIDDEN', 'Only a principal has a password');
    const credential = await findCredential(this.database, identityId);
    const isRight = await this.attempts.attempt(
      textProperty(principal, 'email') ?? identityId,
      address,
      async () => (await verifyPassword(current, credential?.hash)) || undefined,
    );
    if (!isRight) throw new ApiError('WRONG_PASSWORD', 'The current password is wrong');
  }

  /** Call it only once the session has proved the current password. Returns the change's log position. */
  async choosePassword(request: OwnRequest, wanted: string): Promise<string> {
    const { identityId, sessionId } = request.caller;
    const current = await findCredential(this.database, identityId);
    // Check first: the "must differ" error below would let an ended session test guesses at the password.
    await this.sessions.demandLive(this.database, sessionId);
    await this.checkStrength(identityId, wanted);
    const hash = await this.slots.run(async () => {
      if (!(await verifyPassword(wanted, current?.hash))) return hashPassword(wanted);
      throw new ApiError('WEAK_PASSWORD', 'The new password must differ from the current one');
    });
    const { position } = await this.directory.change(identityId, async ({ sql }) => {
      // Check again: a reset or another session's password change may have ended this session meanwhile.
      await this.sessions.demandLive(sql, sessionId);
      await storeCredential(sql, identityId, hash);
      await this.sessions.revoke(sql, { identityId, exceptId: sessionId });
      await sql.query('update sessions set password_change_required = false where id = $1', [sessionId]);
      await recordAudit(sql, request, {
        action: 'password.change',
        resource: resourceOf('principal', identityId),
      });
    });
    await this.leases.recall(identityId);
    return position;
  }

  async checkStrength(identityId: string, password: string): Promise<void> {
    const principal = await this.records.find('principal', identityId);
    await checkPasswordRules(
      password,
      principal && [textProperty(principal, 'name'), textProperty(principal, 'email')],
    );
  }
}
