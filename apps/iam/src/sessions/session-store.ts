import { recordAudit } from '#audit';
import { ApiError, snakeCase } from '#contracts';
import { Database, lock, type Sql } from '#database';
import { EventStore, lastPosition, recordPlainUpdate } from '#event-store';
import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { actingAs, resourceOf } from '../audit/deeds.js';
import { blockDirectoryChanges } from '../directory/directory.js';
import { hashSecret, newSecret } from '../storage/secrets.js';
import type { NewSession, NewToken, Session, TokenKind } from './session.js';

type SessionSelector = (
  { id: string } | { clientId: string } | { providerKey: string } | { identityId: string }
) & { exceptId?: string; type?: Session['type'] };

const COLUMNS = `id, identity_id as "identityId", type, client_id as "clientId", scope,
  password_change_required as "passwordChangeRequired", expires_at as "expiresAt"`;
/** A SQL condition. The statement must bind $2 to the current time. */
const IS_LIVE = 'revoked_at is null and coalesce(expires_at > $2, true)';

const jsonOrNull = (value: unknown) => (value == null ? null : JSON.stringify(value));

export const secondsFromNow = (seconds: number) => new Date(Date.now() + seconds * 1000);

/** Sessions and their tokens. After committing a revocation, call `Leases.recall`: gateways cache sessions. */
@Injectable()
export class SessionStore {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
  ) {}

  async open(sql: Sql, given: NewSession): Promise<Session> {
    const { identityId, type, clientId, parentId, description, expiresAt, provider } = given;
    const scope = jsonOrNull(given.scope);
    const mustChange = given.passwordChangeRequired ?? false;
    const [session] = await sql.query<Session>(
      `insert into sessions (id, created_at, expires_at, identity_id, type, client_id, parent_id, description, scope,
         password_change_required, provider_key, ends_at)
       values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) returning ${COLUMNS}`,
      [
        uuid(),
        new Date(),
        expiresAt,
        identityId,
        type,
        clientId,
        parentId,
        description,
        scope,
        mustChange,
        provider?.key,
        provider?.endsAt,
      ],
    );
    return session!;
  }

  async openWithApiToken(sql: Sql, given: Omit<NewSession, 'type'>) {
    const { id: sessionId } = await this.open(sql, { ...given, type: 'api' });
    const token = newSecret('api');
    await this.addToken(sql, token, { sessionId, kind: 'access', expiresAt: given.expiresAt });
    return { token, sessionId };
  }

  /** Counts live tokens. Sessions from the `client_credentials` grant have no description, and are left out. */
  async countApiTokens(sql: Sql, identityId: string): Promise<number> {
    const [row] = await sql.query<{ count: number }>(
      `select count(*)::int from sessions where identity_id = $1 and type = 'api' and description is not null and ${IS_LIVE}`,
      [identityId, new Date()],
    );
    return row!.count;
  }

  /** Also extends the session to last at least as long as the token. */
  async addToken(sql: Sql, token: string, given: NewToken): Promise<void> {
    const { sessionId, expiresAt, kind, scope, oauthPayload } = given;
    await sql.query(
      `with prolonged as (
         update sessions set expires_at = case when expires_at < $2 then least($2, ends_at) else expires_at end,
           access_token_expires_at = case when $3 = 'access' then least($2, ends_at) else access_token_expires_at end
          where id = $1 returning ends_at
       )
       insert into session_tokens (session_id, expires_at, kind, hash, scope, oauth_payload)
       values ($1, least($2, (select ends_at from prolonged)), $3, $4, $5, $6)`,
      [sessionId, expiresAt, kind, hashSecret(token), jsonOrNull(scope), jsonOrNull(oauthPayload)],
    );
  }

  /** The id of the session's identity, even if the session has ended. */
  async ownerOf(sql: Sql, id: string): Promise<string | undefined> {
    return (await sql.query<Session>(`select ${COLUMNS} from sessions where id = $1`, [id]))[0]?.identityId;
  }

  async demandLive(sql: Sql, id: string): Promise<Session> {
    const session = await this.findLive(sql, id);
    if (!session) throw new ApiError('UNAUTHORIZED', 'The session has ended');
    return session;
  }

  private async findLive(sql: Sql, id: string): Promise<Session | undefined> {
    const statement = `select ${COLUMNS} from sessions where id = $1 and ${IS_LIVE}`;
    return (await sql.query<Session>(statement, [id, new Date()]))[0];
  }

  /** Also finds a used token, so that the caller can detect its reuse. */
  async findToken(token: string, kind: TokenKind) {
    const [stored] = await this.database.query<{
      sessionId: string;
      oauthPayload: object | null;
      usedAt: string | null;
    }>(
      `select session_id as "sessionId", oauth_payload as "oauthPayload", used_at as "usedAt"
         from session_tokens where hash = $1 and kind = $2 and coalesce(expires_at > $3, true)`,
      [hashSecret(token), kind, new Date()],
    );
    const session = stored && (await this.findLive(this.database, stored.sessionId));
    return session && { stored, session };
  }

  /** The identity that a token was given to, even if its session has ended. */
  async holderOf(token: string, kind: TokenKind): Promise<string | undefined> {
    const [row] = await this.database.query<{ id: string }>(
      'select identity_id as id from session_tokens join sessions on id = session_id where hash = $1 and kind = $2',
      [hashSecret(token), kind],
    );
    return row?.id;
  }

  /** Marks a token as used. Of any number of concurrent calls for one token, only one returns true. */
  async spend(sql: Sql, token: string): Promise<boolean> {
    const spent = await sql.query(
      'update session_tokens set used_at = now() where hash = $1 and used_at is null returning 1',
      [hashSecret(token)],
    );
    return spent.length > 0;
  }

  /** Held until the transaction ends, so that no API token is created while its parent session is being revoked. */
  async lockSessionsOf(sql: Sql, identityId: string): Promise<void> {
    await blockDirectoryChanges(sql);
    await lock(sql, 'sessions', { of: identityId });
  }

  /**
   * Also ends the sessions created from these, and returns whether any ended. Call it inside `Directory.change`, or
   * after `lockSessionsOf`.
   */
  async revoke(sql: Sql, { exceptId, type, ...which }: SessionSelector): Promise<boolean> {
    const [key, value] = Object.entries(which)[0]!;
    const ended = await sql.query(
      `with recursive ended (id) as (
         select id from sessions
          where ${snakeCase(key)} = $1 and id is distinct from $2 and type = coalesce($4, type) and revoked_at is null
         union select child.id from sessions child join ended on child.parent_id = ended.id
       )
       update sessions set revoked_at = $3 where id in (select id from ended) and revoked_at is null returning 1`,
      [value, exceptId, new Date(), type],
    );
    return ended.length > 0;
  }

  /** `details` say how the identity proved who it is. */
  async recordSignIn(
    sql: Sql,
    session: Session,
    address: string | undefined,
    details: object,
  ): Promise<void> {
    const { id: sessionId, identityId, clientId } = session;
    const resource = resourceOf(identityId === clientId ? 'client' : 'principal', identityId);
    await this.recordActivity(sql, identityId);
    await recordAudit(sql, actingAs(identityId, address), {
      action: 'signIn',
      resource,
      details: { ...details, sessionId, clientId },
    });
  }

  /** Not recorded as an event, which would fill the log and change the identity's ETag at every sign-in. */
  private async recordActivity(sql: Sql, identityId: string): Promise<void> {
    const [model, position] = [await this.store.models.current(sql), await lastPosition(sql)];
    await recordPlainUpdate(sql, model, position, { table: 'identities', id: identityId });
    await sql.query(
      `with kept as (
         insert into identity_activity values ($1, $2)
         on conflict (identity_id) do update set last_active_at = excluded.last_active_at
       )
       update identities set last_active_at = $2 where id = $1`,
      [identityId, new Date()],
    );
  }
}
