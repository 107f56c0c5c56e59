import { narrow, parseClientScopes, rightsOf, type Rights } from '#access';
import type { AclEntry, Caller, SourcedRights } from '#contracts';
import type { Sql } from '#database';

interface HolderRow extends Pick<Caller, 'type' | 'attributes'> {
  isSuspended: boolean;
  acl: AclEntry[];
  scopes: string[] | null;
  roleAcls: Record<string, AclEntry[]> | null;
}

const FIND_HOLDER = `
  select type, acl, attributes, suspended_at is not null as "isSuspended",
    case type when 'client' then properties -> 'scopes' end as scopes,
    (select json_object_agg(key, acl order by key) from roles where key = any(holder.roles)) as "roleAcls"
  from identity_records holder where id = $1`;

/** What an identity holds with a token that has no scope of its own. */
export async function sourcedRightsOf(sql: Sql, identityId: string): Promise<SourcedRights | undefined> {
  const [holder] = await sql.query<HolderRow>(FIND_HOLDER, [identityId]);
  if (!holder) return undefined;
  const { type, isSuspended, acl, attributes, scopes, roleAcls } = holder;
  const roles = new Map(Object.entries(roleAcls ?? {}));
  const ofRole = (role: string) =>
    rightsOf({ roles: [role], acl: [], attributes }, roles).grants.map((entry) => ({ entry, role }));
  const bounds = parseClientScopes(scopes ?? []);
  const grants = [...acl.map((entry) => ({ entry })), ...[...roles.keys()].flatMap(ofRole)];
  return {
    type,
    isSuspended,
    attributes,
    grants: grants.map((grant) => ({ ...grant, effective: narrow([grant.entry], bounds) })),
  };
}

export function effectiveRights({ grants, attributes }: SourcedRights): Rights {
  return {
    attributes,
    grants: narrow(
      grants.flatMap(({ effective }) => effective),
      null,
    ),
  };
}
