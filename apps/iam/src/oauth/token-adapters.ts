import { parseScope } from '#access';
import { Database, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import { errors, Provider, type AdapterPayload } from 'oidc-provider';
import { blockDirectoryChanges } from '../directory/directory.js';
import { IdentityRecords } from '../identities/identity-records.js';
import { Leases } from '../leases/leases.js';
import { findCredential } from '../passwords/stored-credentials.js';
import { SessionCommands } from '../sessions/session-commands.js';
import { secondsFromNow, SessionStore } from '../sessions/session-store.js';
import type { TokenKind } from '../sessions/session.js';

const KINDS = {
  AccessToken: 'access',
  ClientCredentials: 'access',
  RefreshToken: 'oauth-refresh',
  AuthorizationCode: 'oauth-code',
  Grant: 'oauth-grant',
} satisfies Record<string, TokenKind>;

type TokenModel = keyof typeof KINDS;

export const isTokenModel = (name: string): name is TokenModel => Object.hasOwn(KINDS, name);

/**
 * Stores oidc-provider's tokens, hashed, as session tokens. An OAuth grant is a session and has the same id, so ending
 * a session also ends its codes and refresh tokens.
 */
@Injectable()
export class TokenAdapters {
  constructor(
    private readonly database: Database,
    private readonly records: IdentityRecords,
    private readonly sessions: SessionStore,
    private readonly commands: SessionCommands,
    private readonly leases: Leases,
  ) {}

  adapterFor(model: TokenModel) {
    return {
      upsert: (token: string, payload: AdapterPayload, seconds: number) =>
        this.save(model, token, payload, seconds),
      find: (token: string) => this.find(model, token),
      consume: (token: string) => this.consume(model, token),
      destroy: (token: string) => this.endSessionOf(model, token),
      revokeByGrantId: (grantId: string) => this.endSessionOf('Grant', grantId),
    };
  }

  private save(model: TokenModel, token: string, payload: AdapterPayload, seconds: number): Promise<void> {
    // `jti` is the token itself, which must not be stored in the clear.
    const { jti, ...oauthPayload } = payload;
    const expiresAt = model === 'Grant' ? null : secondsFromNow(seconds);
    const scope = parseScope(payload.scope ?? '');
    return this.database.transaction(async (sql) => {
      await blockDirectoryChanges(sql);
      const sessionId =
        model === 'ClientCredentials'
          ? await this.openClientSession(sql, expiresAt)
          : (payload.grantId ?? token);
      if (!(await this.sessions.ownerOf(sql, sessionId))) {
        throw new errors.InvalidGrant('the account was deleted');
      }
      await this.sessions.addToken(sql, token, {
        sessionId,
        kind: KINDS[model],
        scope,
        oauthPayload,
        expiresAt,
      });
    });
  }

  /** The client may have been suspended, or given a new secret, since the provider checked it. */
  private async openClientSession(sql: Sql, expiresAt: Date | null): Promise<string> {
    const { clientId = '', clientSecret: hash = '' } = Provider.ctx?.oidc.client ?? {};
    const isActive = (await this.records.find('client', clientId, sql))?.suspendedAt === null;
    if (!isActive || (await findCredential(sql, clientId))?.hash !== hash) {
      throw new errors.InvalidClientAuth('the client changed during the request');
    }
    const session = await this.sessions.open(sql, { identityId: clientId, clientId, type: 'api', expiresAt });
    await this.sessions.recordSignIn(sql, session, Provider.ctx?.ip, { method: 'secret' });
    return session.id;
  }

  private async find(model: TokenModel, token: string): Promise<AdapterPayload | undefined> {
    const stored = (await this.sessions.findToken(token, KINDS[model]))?.stored;
    if (!stored && Provider.ctx?.oidc.route === 'revocation') await this.recallEnded(model, token);
    const payload = stored?.oauthPayload as AdapterPayload | null | undefined;
    if (!stored || payload?.kind !== model) return undefined;
    return {
      ...payload,
      jti: token,
      consumed: stored.usedAt ? Math.floor(Date.parse(stored.usedAt) / 1000) : undefined,
    };
  }

  /** An earlier try to revoke the token may have failed between its commit and its recall. */
  private async recallEnded(model: TokenModel, token: string): Promise<void> {
    const identityId = await this.sessions.holderOf(token, KINDS[model]);
    if (identityId) await this.leases.recall(identityId);
  }

  /** oidc-provider's own check for reuse is not atomic. This lets only one of several parallel requests win. */
  private async consume(model: TokenModel, token: string): Promise<void> {
    if (await this.sessions.spend(this.database, token)) return;
    await this.endSessionOf(model, token);
    throw new errors.InvalidGrant('already used');
  }

  private async endSessionOf(model: TokenModel, token: string): Promise<void> {
    const found = await this.sessions.findToken(token, KINDS[model]);
    if (!found) return;
    // Outside the revocation endpoint, oidc-provider ends a grant only when a code or a token is used twice.
    const { oidc, ip: address } = Provider.ctx ?? {};
    const identityId = oidc?.route === 'revocation' ? oidc.client?.clientId : undefined;
    const caller = identityId ? { identityId } : null;
    await this.commands.end(found.session, { caller, address }, caller ? 'revoked' : 'token reused');
  }
}
