import { formatAce, narrow, parseScope } from '#access';
import { recordAudit } from '#audit';
import { ApiError, errorAt, type AclEntry, type Author, type Caller, type SignIn } from '#contracts';
import { Database, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import { resourceOf } from '../audit/deeds.js';
import { blockDirectoryChanges } from '../directory/directory.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { SYSTEM_CLIENT } from '../identities/system-client.js';
import { Leases } from '../leases/leases.js';
import { newSecret } from '../storage/secrets.js';
import { Lifetimes } from './lifetimes.js';
import { PasswordSignIn, type SignInRequest } from './password-sign-in.js';
import { secondsFromNow, SessionStore } from './session-store.js';
import type { Session } from './session.js';

const MAX_INHERITED_ACES = 1000;
const MAX_API_TOKENS = 10_000;

interface ApiTokenRequest {
  description: string;
  scope?: string | string[] | null;
  expiresAt?: string | null;
}

/** Sign-in, refresh and API tokens outside OAuth, and the ending of a session of any kind. */
@Injectable()
export class SessionCommands {
  constructor(
    private readonly database: Database,
    private readonly records: IdentityRecords,
    private readonly passwords: PasswordSignIn,
    private readonly sessions: SessionStore,
    private readonly leases: Leases,
    private readonly lifetimes: Lifetimes,
  ) {}

  async login(
    { email, password, code }: { email: string; password: string; code?: string | null },
    request: SignInRequest,
  ): Promise<SignIn> {
    const proof = await this.passwords.prove(email, password, request);
    return this.passwords.open(proof, { clientId: SYSTEM_CLIENT.id, code }, request, (session, sql) =>
      this.issueTokens(sql, session),
    );
  }

  async refresh(refreshToken: string, address: string | undefined): Promise<SignIn> {
    const session = (await this.sessions.findToken(refreshToken, 'refresh'))?.session;
    if (session) {
      const successor = await this.database.transaction(async (sql) => {
        await blockDirectoryChanges(sql);
        return (await this.sessions.spend(sql, refreshToken)) ? this.issueTokens(sql, session) : undefined;
      });
      if (successor) return successor;
      // A reused refresh token may have been stolen, and either user could be the thief.
      await this.end(session, { caller: null, address }, 'token reused');
    }
    throw new ApiError('UNAUTHORIZED', 'The refresh token is unknown, expired, used or revoked');
  }

  async end(
    { id, identityId }: Pick<Session, 'id' | 'identityId'>,
    author: Author,
    reason: string,
  ): Promise<void> {
    await this.database.transaction(async (sql) => {
      await this.sessions.lockSessionsOf(sql, identityId);
      if (!(await this.sessions.revoke(sql, { id }))) return;
      const type = (await this.records.find('client', identityId, sql)) ? 'client' : 'principal';
      await recordAudit(sql, author, {
        action: 'session.end',
        resource: resourceOf(type, identityId),
        details: { sessionId: id, reason },
      });
    });
    await this.leases.recall(identityId);
  }

  createApiToken(
    { caller, address }: Author & { caller: Caller },
    { description, scope, expiresAt }: ApiTokenRequest,
  ) {
    const wanted = parseScope([scope ?? []].flat().join(' '), '$.scope');
    if (scope != null && !wanted) {
      throw errorAt('$.scope', "It names no ACE. Leave it out for a token with all of the caller's rights.");
    }
    if (expiresAt && new Date(expiresAt) <= new Date()) throw errorAt('$.expiresAt', 'It is in the past');
    return this.database.transaction(async (sql) => {
      await this.sessions.lockSessionsOf(sql, caller.identityId);
      const parent = await this.sessions.demandLive(sql, caller.sessionId);
      if ((await this.sessions.countApiTokens(sql, caller.identityId)) >= MAX_API_TOKENS) {
        const message = `The identity has ${MAX_API_TOKENS} API tokens. End some of their sessions first.`;
        throw new ApiError('LIMIT_EXCEEDED', message, { limit: MAX_API_TOKENS });
      }

      // A token made from an OAuth client's session or from another API token must not outlive that session.
      const isLent = parent.clientId !== null && parent.clientId !== SYSTEM_CLIENT.id;
      const isScoped = isLent || parent.scope !== null;
      const endsWithParent = isLent || parent.type === 'api';
      const ends = [expiresAt, endsWithParent && parent.expiresAt].flatMap((at) =>
        at ? Date.parse(at) : [],
      );
      const end = ends.length > 0 ? new Date(Math.min(...ends)) : null;
      const issued = await this.sessions.openWithApiToken(sql, {
        identityId: caller.identityId,
        clientId: isLent ? parent.clientId : null,
        parentId: endsWithParent ? parent.id : null,
        description,
        scope: isScoped ? inheritedScope(caller, wanted) : wanted,
        expiresAt: end,
      });
      await recordAudit(
        sql,
        { caller, address },
        {
          action: 'token.create',
          resource: resourceOf(caller.type, caller.identityId),
          details: { sessionId: issued.sessionId, scope: wanted?.map(formatAce), expiresAt: end },
        },
      );
      return { ...issued, expiresAt: end };
    });
  }

  private async issueTokens(sql: Sql, { id: sessionId, passwordChangeRequired }: Session): Promise<SignIn> {
    const { accessTokenSeconds: expiresIn, refreshTokenSeconds } = this.lifetimes;
    const [accessToken, refreshToken] = [newSecret('access'), newSecret('refresh')];
    await this.sessions.addToken(sql, accessToken, {
      sessionId,
      kind: 'access',
      expiresAt: secondsFromNow(expiresIn),
    });
    const expiresAt = secondsFromNow(refreshTokenSeconds);
    await this.sessions.addToken(sql, refreshToken, { sessionId, kind: 'refresh', expiresAt });
    return { accessToken, refreshToken, expiresIn, sessionId, passwordChangeRequired };
  }
}

/** Capped, because narrowing by wildcards multiplies entries, and a chain of tokens could grow without bound. */
function inheritedScope(caller: Caller, wanted: AclEntry[] | null): AclEntry[] {
  const scope = caller.grants.length <= MAX_INHERITED_ACES ? narrow(caller.grants, wanted) : caller.grants;
  if (scope.length <= MAX_INHERITED_ACES) return scope;
  throw new ApiError('LIMIT_EXCEEDED', `The token would have more than ${MAX_INHERITED_ACES} ACEs`);
}
