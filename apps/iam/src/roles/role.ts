import type { AclEntry } from '#contracts';
import type { Aggregate, ReadModelTable } from '#event-store';
import { foldText } from '../storage/comparison-keys.js';

export interface RoleDefinition {
  description: string | null;
  acl: AclEntry[];
}

export interface RoleState extends RoleDefinition {
  key: string;
  version: number;
  createdAt: string;
}

export type RoleEvent = { v: 1 } & (({ type: 'RoleDefined' } & RoleDefinition) | { type: 'RoleDeleted' });

/** `namespace:capability`, where the capability may have parts of its own. */
export const ROLE_KEY = /^[\w.-]+(:[\w.-]+)+$/;

export const ROLES: ReadModelTable = { name: 'roles', key: ['key'] };

export const roleAggregate: Aggregate<RoleState | null, RoleEvent> = {
  streamType: 'role',
  snapshotFormat: 1,
  initialState: () => null,
  evolve(role, event, { streamId, version, at }) {
    if (event.type === 'RoleDeleted') return null;
    const { description, acl } = event;
    return { key: streamId, version, description, acl, createdAt: role?.createdAt ?? at };
  },
  rows(role) {
    if (!role) return [[ROLES, []]];
    const { createdAt, ...columns } = role;
    const description_key = role.description && foldText(role.description);
    return [[ROLES, [{ ...columns, description_key, created_at: createdAt }]]];
  },
};

export function defineRole(role: RoleState | null, { description, acl }: RoleDefinition): RoleEvent[] {
  const isSame = role?.description === description && JSON.stringify(role.acl) === JSON.stringify(acl);
  return isSame ? [] : [{ type: 'RoleDefined', v: 1, description, acl }];
}
