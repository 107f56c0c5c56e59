import { recordAudit } from '#audit';
import { ApiError, type Enrolment } from '#contracts';
import { Database, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import { resourceOf } from '../audit/deeds.js';
import { Credentials, type OwnRequest } from '../credentials/credentials.js';
import { Directory } from '../directory/directory.js';
import { IdentityEditor, type EditRequest } from '../editing/identity-editor.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { textProperty } from '../identities/identity.js';
import { Leases } from '../leases/leases.js';
import { PasswordAttempts } from '../passwords/password-attempts.js';
import { notBegun, SecondFactors } from '../passwords/second-factors.js';
import { bareCode, enrolmentOf, stepOf } from '../passwords/totp.js';
import { SessionStore } from '../sessions/session-store.js';

interface BothFactors {
  password: string;
  code: string;
}

/** Sets up, renews and removes second factors. */
@Injectable()
export class SecondFactorCommands {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly editor: IdentityEditor,
    private readonly records: IdentityRecords,
    private readonly credentials: Credentials,
    private readonly factors: SecondFactors,
    private readonly attempts: PasswordAttempts,
    private readonly sessions: SessionStore,
    private readonly leases: Leases,
  ) {}

  /** Call it only once the session has proved the password. */
  async begin({ caller: { identityId, sessionId } }: OwnRequest): Promise<Enrolment> {
    await this.sessions.demandLive(this.database, sessionId);
    return this.enrolmentOf(identityId, await this.factors.begin(identityId));
  }

  /** The enrolment that `begin` gave, while it waits for its first code. */
  async pending({ caller: { identityId, sessionId } }: OwnRequest): Promise<Enrolment> {
    await this.sessions.demandLive(this.database, sessionId);
    const factor = await this.factors.find(this.database, identityId);
    if (factor?.isConfirmed !== false) throw notBegun();
    return this.enrolmentOf(identityId, factor.secret);
  }

  /** Gives the recovery codes. Other sign-ins end, since they were opened without the factor. */
  async confirm(request: OwnRequest, code: string): Promise<string[]> {
    const { identityId, sessionId } = request.caller;
    const { secret } = await this.pending(request);
    const step = await this.attempts.attemptCode(identityId, () =>
      Promise.resolve(stepOf(bareCode(code), secret)),
    );
    if (step === undefined)
      throw new ApiError('WRONG_CODE', 'The code is wrong. Check that the clock of your device is right');
    return this.change(request, 'secondFactor.add', async (sql) => {
      await this.sessions.revoke(sql, { identityId, exceptId: sessionId, type: 'interactive' });
      return this.factors.confirm(sql, identityId, secret, step);
    });
  }

  async renewRecoveryCodes(request: OwnRequest, given: BothFactors): Promise<string[]> {
    const action = 'secondFactor.renewCodes';
    await this.demandBoth(request, given, action);
    return this.change(request, action, (sql) =>
      this.factors.renewRecoveryCodes(sql, request.caller.identityId),
    );
  }

  async remove(request: OwnRequest, given: BothFactors): Promise<void> {
    const action = 'secondFactor.remove';
    await this.demandBoth(request, given, action);
    await this.change(request, action, (sql) => this.factors.remove(sql, request.caller.identityId));
  }

  /** For a lost device, whose finder may still be signed in. */
  reset(request: EditRequest) {
    const edit = { type: 'principal', request, deed: { action: 'secondFactor.reset' } } as const;
    return this.editor.edit(edit, async ({ id, state }, sql) => {
      await this.factors.remove(sql, id);
      await this.sessions.revoke(sql, { identityId: id, type: 'interactive' });
      return this.records.recordOf(sql, state!);
    });
  }

  private async demandBoth(
    request: OwnRequest,
    { password, code }: BothFactors,
    action: string,
  ): Promise<void> {
    const { caller, address } = request;
    await this.credentials.demandPassword(request, password);
    const proved = await this.factors
      .demand({ identityId: caller.identityId, code, address, action })
      .catch((error: unknown) => {
        // A client would take a 401 for the end of its session.
        throw error instanceof ApiError && error.status === 401
          ? new ApiError('WRONG_CODE', error.message)
          : error;
      });
    if (!proved) throw new ApiError('NOT_FOUND', 'You have no second factor');
  }

  private async change<Result>(request: OwnRequest, action: string, work: (sql: Sql) => Promise<Result>) {
    const { identityId, sessionId } = request.caller;
    const { result } = await this.directory.change(identityId, async ({ sql }) => {
      await this.sessions.demandLive(sql, sessionId);
      await recordAudit(sql, request, { action, resource: resourceOf('principal', identityId) });
      return work(sql);
    });
    await this.leases.recall(identityId);
    return result;
  }

  private async enrolmentOf(identityId: string, secret: string): Promise<Enrolment> {
    const principal = await this.records.find('principal', identityId);
    return enrolmentOf(secret, (principal && textProperty(principal, 'email')) ?? identityId);
  }
}
