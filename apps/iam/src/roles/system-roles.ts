import { PORTAL_ROLE } from '#access';
import type { RoleDefinition } from './role.js';

export const OWNER_ROLE = 'system:owner';

const allOf = (...resources: string[]) => resources.map((resource) => ({ resource, permission: '*' }));

export const SYSTEM_ROLES: Record<string, RoleDefinition> = {
  [OWNER_ROLE]: { description: 'Holds every permission', acl: allOf('*') },
  [PORTAL_ROLE]: {
    description: "Works with the data that fits the holder's attributes, but not with identities and roles",
    acl: allOf('graph', 'actors', 'registry', 'signals', 'sendings'),
  },
};

export function isSystemRole(key: string): boolean {
  return key.toLowerCase().startsWith('system:');
}
