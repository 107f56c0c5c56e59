import { ApiError, sessionRoutes as routes, type SessionInfo } from '#contracts';
import { Database, type Sql } from '#database';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { IdentityEditor } from '../editing/identity-editor.js';
import { collectionOf, IdentityRecords } from '../identities/identity-records.js';
import { SessionCommands } from '../sessions/session-commands.js';
import { SessionStore } from '../sessions/session-store.js';

/** Callers need no permission for their own sessions. With a scoped token, that covers only the current one. */
@Controller()
export class PrincipalSessionsController {
  constructor(
    private readonly database: Database,
    private readonly records: IdentityRecords,
    private readonly editor: IdentityEditor,
    private readonly sessions: SessionStore,
    private readonly commands: SessionCommands,
  ) {}

  /** Newest first. Session ids are ordered by time, so `after` works even once that session is deleted. */
  @Handles(routes.listSessions)
  async list({ caller, access, params, query }: Call<typeof routes.listSessions>): Promise<SessionInfo[]> {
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

  @Handles(routes.revokeSession)
  async revoke(request: Call<typeof routes.revokeSession>): Promise<void> {
    const session = { id: request.params.sessionId, identityId: request.params.id };
    const demandExists = async (sql: Sql) => {
      if ((await this.sessions.ownerOf(sql, session.id)) === session.identityId) return;
      throw new ApiError('NOT_FOUND', `The principal has no session ${session.id}`);
    };
    const { identityId, sessionId, isScoped } = request.caller;
    if (identityId === session.identityId && (!isScoped || sessionId === session.id)) {
      await demandExists(this.database);
      return this.commands.end(session, request, 'revoked');
    }
    const deed = { action: 'session.end', details: { sessionId: session.id, reason: 'revoked' } };
    await this.editor.edit({ type: 'principal', request, deed }, async (_principal, sql) => {
      await demandExists(sql);
      await this.sessions.revoke(sql, { id: session.id });
    });
  }
}
