import type { Access, RoleAcls } from '#access';
import { didYouMean, errorAt, quoted, type AclEntry } from '#contracts';
import type { Sql } from '#database';

export async function loadRoleAcls(sql: Sql, keys: string[]): Promise<RoleAcls> {
  const roles = await sql.query<{ key: string; acl: AclEntry[] }>(
    'select key, acl from roles where key = any($1)',
    [[...new Set(keys)]],
  );
  return new Map(roles.map(({ key, acl }) => [key, acl]));
}

/** Refuses an unknown key: whoever created that role later would decide what its holders may do. */
export async function loadAssignedRoles(sql: Sql, keys: string[], access: Access): Promise<RoleAcls> {
  const roleAcls = await loadRoleAcls(sql, keys);
  const unknown = keys.find((key) => !roleAcls.has(key));
  if (unknown === undefined) return roleAcls;
  const visible = access.allows(['iam', 'roles'], ['read'])
    ? (await sql.query<{ key: string }>('select key from roles')).map(({ key }) => key)
    : [];
  const hint = didYouMean(unknown, visible);
  throw errorAt('$.roles', `There is no role ${quoted(unknown)}.${hint}`, 'UNKNOWN_ROLE');
}
