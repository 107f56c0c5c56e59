import { narrow, parseClientScopes, rightsOf } from '#access';
import { ApiError, iamOperations, type AclEntry, type Caller, type SessionLease } from '#contracts';
import { Database } from '#database';
import { Handles, type Call } from '#service';
import { Settings } from '#settings';
import { Controller, type OnApplicationShutdown } from '@nestjs/common';
import { LACKS_REQUIRED_FACTOR } from '../passwords/second-factors.js';
import { hashSecret } from '../storage/secrets.js';
import { Leases } from './leases.js';

interface CallerRow extends Omit<Caller, 'isScoped'> {
  sessionScope: AclEntry[] | null;
  tokenScope: AclEntry[] | null;
  clientScopes: string[] | null;
  roleAcls: Record<string, AclEntry[]> | null;
  remainingMs: number | null;
}

// One statement, so that the session, the identity and its roles are read from one snapshot.
const FIND_CALLER = `
  select holder.id as "identityId", session.id as "sessionId", holder.type, holder.acl as grants,
         holder.attributes, session.password_change_required as "passwordChangeRequired",
         session.scope as "sessionScope",
    session.type = 'interactive' and session.provider_key is null and ${LACKS_REQUIRED_FACTOR}
      as "secondFactorSetupRequired", token.scope as "tokenScope",
         client.properties -> 'scopes' as "clientScopes",
         (select json_object_agg(key, acl order by key) from roles where key = any(holder.roles)) as "roleAcls",
         (extract(epoch from token.expires_at - now()) * 1000)::float8 as "remainingMs"
    from session_tokens token
    join sessions session on session.id = token.session_id and session.revoked_at is null
    join identity_records holder on holder.id = session.identity_id and holder.suspended_at is null
    left join identity_records client on client.id = session.client_id
   where token.hash = $1 and token.kind = 'access' and (token.expires_at is null or token.expires_at > now())`;

/** Turns a token into a caller. It has its own connections, so that it never queues behind sign-ins. */
@Controller()
export class TokenLookupController implements OnApplicationShutdown {
  private readonly database: Database;

  constructor(
    private readonly leases: Leases,
    settings: Settings,
  ) {
    this.database = new Database({
      url: settings.databaseUrl,
      applicationName: 'ordna-iam-tokens',
      poolSize: 3,
      parameters: { lock_timeout: settings.limits.lockWaitMs },
    });
  }

  @Handles(iamOperations.leaseSession)
  async lease({
    body: { token, gatewayId },
  }: Call<typeof iamOperations.leaseSession>): Promise<SessionLease> {
    await this.leases.recordHolder(this.database, gatewayId);
    const [found] = await this.database.query<CallerRow>(FIND_CALLER, [hashSecret(token)]);
    if (!found) throw new ApiError('UNAUTHORIZED', 'The token is unknown, expired or revoked');

    const { sessionScope, tokenScope, clientScopes, roleAcls, remainingMs, ...caller } = found;
    const roles = new Map(Object.entries(roleAcls ?? {}));
    const holder = { roles: [...roles.keys()], acl: caller.grants, attributes: caller.attributes };
    const held = rightsOf(holder, roles).grants;
    const scopes = [parseClientScopes(clientScopes ?? []), sessionScope, tokenScope];
    const leaseMs = Math.min(this.leases.durationMs, remainingMs ?? Infinity);
    return {
      caller: {
        ...caller,
        grants: scopes.reduce<AclEntry[]>(narrow, held),
        isScoped: scopes.some((scope) => scope !== null),
      },
      leaseMs,
      isLast: leaseMs === remainingMs,
    };
  }

  onApplicationShutdown(): Promise<void> {
    return this.database.close();
  }
}
