import type { AclEntry } from '#contracts';
import type { Aggregate, ReadModelTable } from '#event-store';
import { foldText } from '../storage/comparison-keys.js';

export interface RoleDefinition {
  description: string | null;
  acl: AclEntry[];
  /** Left out, it stays as it is. */
  requiresSecondFactor?: boolean | undefined;
}

export interface RoleState extends RoleDefinition {
  key: string;
  version: number;
  createdAt: string;
  requiresSecondFactor: boolean;
}

export type RoleEvent = { v: 1 } & (
  | { type: 'RoleDefined'; description: string | null; acl: AclEntry[] }
  | { type: 'SecondFactorRequirementSet'; isRequired: boolean }
  | { type: 'RoleDeleted' }
);

/** `namespace:capability`, where the capability may have parts of its own. */
export const ROLE_KEY = /^[\w.-]+(:[\w.-]+)+$/;

export const ROLES: ReadModelTable = { name: 'roles', key: ['key'] };

export const roleAggregate: Aggregate<RoleState | null, RoleEvent> = {
  streamType: 'role',
  snapshotFormat: 2,
  initialState: () => null,
  evolve(role, event, { streamId, version, at }) {
    if (event.type === 'RoleDeleted') return null;
    if (event.type === 'SecondFactorRequirementSet')
      return role && { ...role, version, requiresSecondFactor: event.isRequired };
    const { description, acl } = event;
    const { createdAt = at, requiresSecondFactor = false } = role ?? {};
    return { key: streamId, version, description, acl, createdAt, requiresSecondFactor };
  },
  rows(role) {
    if (!role) return [[ROLES, []]];
    const { createdAt: created_at, requiresSecondFactor: requires_second_factor, ...columns } = role;
    const description_key = role.description && foldText(role.description);
    return [[ROLES, [{ ...columns, description_key, created_at, requires_second_factor }]]];
  },
};

export function defineRole(
  role: RoleState | null,
  { description, acl, requiresSecondFactor: isRequired }: RoleDefinition,
): RoleEvent[] {
  const isSame = role?.description === description && JSON.stringify(role.acl) === JSON.stringify(acl);
  const events: RoleEvent[] = isSame ? [] : [{ type: 'RoleDefined', v: 1, description, acl }];
  if (isRequired !== undefined && isRequired !== (role?.requiresSecondFactor ?? false))
    events.push({ type: 'SecondFactorRequirementSet', v: 1, isRequired });
  return events;
}
