import { Database, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan, Not, Or, type FindOptionsWhere } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { hashSecret, newSecret } from '../credentials/secrets.js';
import { holdDirectoryStill } from '../directory/directory.js';
import type { SessionToken, TokenKind } from '../storage/session-token.entity.js';
import type { Session } from '../storage/session.entity.js';
import { Tables } from '../storage/tables.js';

export type NewSession = Pick<Session, 'identityId' | 'type' | 'expiresAt'> & Partial<Session>;
export type NewToken = Pick<SessionToken, 'sessionId' | 'kind' | 'expiresAt'> &
  Partial<Pick<SessionToken, 'scope' | 'oauthPayload'>>;

export const secondsFromNow = (seconds: number) => new Date(Date.now() + seconds * 1000);
export const notExpired = () => Or(IsNull(), MoreThan(new Date()));

/** Sessions and their tokens. Whoever revokes one must also recall the gateways' leases, after the commit. */
@Injectable()
export class SessionStore {
  constructor(
    private readonly database: Database,
    private readonly tables: Tables,
  ) {}

  async open(sql: Sql, given: NewSession): Promise<Session> {
    const session: Session = {
      id: uuid(),
      clientId: null,
      parentId: null,
      description: null,
      scope: null,
      passwordChangeRequired: false,
      createdAt: new Date(),
      accessTokenExpiresAt: null,
      revokedAt: null,
      ...given,
    };
    await this.tables.on(sql).sessions.insert(session);
    return session;
  }

  async openWithApiToken(sql: Sql, given: Omit<NewSession, 'type'>) {
    const { id: sessionId, expiresAt } = await this.open(sql, { ...given, type: 'api' });
    const token = newSecret('api');
    await this.addToken(sql, token, { sessionId, kind: 'access', expiresAt });
    return { token, sessionId };
  }

  /** Those in force. A client's sessions from its own credentials have no description, and do not count. */
  countApiTokens(sql: Sql, identityId: string): Promise<number> {
    const isLive = { revokedAt: IsNull(), expiresAt: notExpired() };
    return this.tables
      .on(sql)
      .sessions.countBy({ identityId, type: 'api', description: Not(IsNull()), ...isLive });
  }

  /** The session then lasts at least as long as the token. */
  async addToken(sql: Sql, token: string, given: NewToken): Promise<void> {
    await sql.query(
      `update sessions
          set expires_at = case when expires_at < $2 then $2 else expires_at end,
              access_token_expires_at = case when $3 then $2 else access_token_expires_at end
        where id = $1`,
      [given.sessionId, given.expiresAt, given.kind === 'access'],
    );
    await this.tables.on(sql).tokens.insert({ ...given, hash: hashSecret(token) });
  }

  findLive(id: string, sql: Sql = this.database): Promise<Session | null> {
    return this.tables.on(sql).sessions.findOneBy({ id, revokedAt: IsNull(), expiresAt: notExpired() });
  }

  /** Finds a used token too, as its return is the sign of theft. */
  async findToken(token: string, kind: TokenKind) {
    const { tokens } = this.tables.on(this.database);
    const stored = await tokens.findOneBy({ hash: hashSecret(token), kind, expiresAt: notExpired() });
    const session = stored && (await this.findLive(stored.sessionId));
    return session ? { stored, session } : undefined;
  }

  /** Of any number of concurrent calls for one token, one answers true. */
  async spend(sql: Sql, token: string): Promise<boolean> {
    const spent = await sql.query(
      'update session_tokens set used_at = now() where hash = $1 and used_at is null returning 1',
      [hashSecret(token)],
    );
    return spent.length > 0;
  }

  /** Until the transaction ends, no other makes or ends a token of this identity, so no child escapes its parent's end. */
  async holdSessionsOf(sql: Sql, identityId: string): Promise<void> {
    await holdDirectoryStill(sql);
    await sql.query(`select pg_advisory_xact_lock(hashtext('ordna.sessions'), hashtext($1))`, [identityId]);
  }

  /** Ends their descendants too. Call it in a change of the directory, or after `holdSessionsOf`. */
  async revoke(sql: Sql, which: FindOptionsWhere<Session>): Promise<void> {
    const where = { ...which, revokedAt: IsNull() };
    const named = await this.tables.on(sql).sessions.find({ select: { id: true }, where });
    await sql.query(
      `with recursive ended (id) as (
         select unnest($1::uuid[])
         union select child.id from sessions child join ended on child.parent_id = ended.id
       )
       update sessions set revoked_at = $2 where id in (select id from ended) and revoked_at is null`,
      [named.map(({ id }) => id), new Date()],
    );
  }

  /** Activity is no event: it would fill the log, and change the ETag with every sign-in. */
  async recordActivity(sql: Sql, identityId: string): Promise<void> {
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
