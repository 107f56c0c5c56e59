import { ApiError, type Parsed, type SessionInfo, type sessionRoutes } from '#contracts';
import { Database, type Sql } from '#database';
import { Injectable } from '@nestjs/common';
import { IdentityEditor, type EditRequest } from '../identities/identity-editor.js';
import { collectionOf, IdentityRecords } from '../identities/identity-records.js';
import { Tables } from '../storage/tables.js';
import { OwnSessions } from './own-sessions.js';
import { SessionStore } from './session-store.js';

type ListQuery = Parsed<typeof sessionRoutes.listSessions, 'query'>;

/** Shows and ends a principal's sessions. Its own need no permission, but with a scoped token only the current one. */
@Injectable()
export class PrincipalSessions {
  constructor(
    private readonly database: Database,
    private readonly tables: Tables,
    private readonly records: IdentityRecords,
    private readonly editor: IdentityEditor,
    private readonly sessions: SessionStore,
    private readonly own: OwnSessions,
  ) {}

  /** Newest first. Ids are drawn in order of time, so one marks a place even after its session is gone. */
  async list({ caller, access, params }: EditRequest, query: ListQuery): Promise<SessionInfo[]> {
    if (caller.identityId !== params.id) await this.records.read(access, 'principal', params.id);
    const seesAll = !caller.isScoped || access.allows([...collectionOf('principal'), params.id], ['read']);
    return this.database.query<SessionInfo>(
      `select session.id, session.type, session.created_at as "createdAt",
              access_token_expires_at as "accessTokenExpiresAt", session.id = $2 as "isCurrent",
              revoked_at is not null as "isRevoked", revoked_at as "revokedAt", client_id as "clientId",
              client.properties ->> 'name' as "clientName", description
         from sessions session left join identity_records client on client.id = client_id
        where identity_id = $1 and (expires_at is null or expires_at > now()) and ($3 or revoked_at is null)
          and ($4 or session.id = $2) and ($5::uuid is null or session.id < $5)
        order by session.id desc limit $6`,
      [params.id, caller.sessionId, query.includeRevoked ?? false, seesAll, query.after, query.limit],
    );
  }

  async revoke(request: EditRequest & { params: { sessionId: string } }): Promise<void> {
    const session = { id: request.params.sessionId, identityId: request.params.id };
    const demandExists = async (sql: Sql) => {
      if (await this.tables.on(sql).sessions.existsBy(session)) return;
      throw new ApiError('NOT_FOUND', `The principal has no session ${session.id}`);
    };
    const { identityId, sessionId, isScoped } = request.caller;
    if (identityId === session.identityId && (!isScoped || sessionId === session.id)) {
      await demandExists(this.database);
      return this.own.end(session);
    }
    await this.editor.edit({ type: 'principal', request }, async (_principal, sql) => {
      await demandExists(sql);
      await this.sessions.revoke(sql, session);
    });
  }
}
