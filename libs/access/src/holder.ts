import type { AclEntry } from '#contracts';
import { ATTRIBUTE_KEY } from './ace-text.js';
import { OPTIONAL_MARK } from './ace.js';
import type { Rights } from './rights.js';

export const PORTAL_ROLE = 'system:portal:full';

/** The resources that are made of nodes, and that attributes can therefore confine. */
export const NODE_ROOTS = ['graph', 'actors'];

export type RoleAcls = ReadonlyMap<string, readonly AclEntry[]>;

export interface Holder {
  roles: readonly string[];
  acl: readonly AclEntry[];
  attributes: Rights['attributes'];
}

/** What an identity holds, through its own ACL and its roles. */
export function rightsOf({ roles, acl, attributes }: Holder, roleAcls: RoleAcls): Rights {
  const ofRoles = roles.flatMap((key) => {
    const entries = roleAcls.get(key) ?? [];
    return key === PORTAL_ROLE ? confined(entries, attributes) : entries;
  });
  return { grants: [...acl, ...ofRoles], attributes };
}

function confined(entries: readonly AclEntry[], attributes: Rights['attributes']): readonly AclEntry[] {
  // A key that is not a valid field name could never match a field.
  const attributeKeys = Object.keys(attributes)
    .filter((key) => ATTRIBUTE_KEY.test(key))
    .map((key) => key + OPTIONAL_MARK);
  if (attributeKeys.length === 0) return entries;
  return entries.map((entry) => (NODE_ROOTS.includes(entry.resource) ? { ...entry, attributeKeys } : entry));
}
