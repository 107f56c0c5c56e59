import type { AclEntry } from '#contracts';
import type { CommitContext } from '#event-store';
import type { JsonObject } from '#json';
import { emailKey } from '../storage/comparison-keys.js';

export type IdentityType = 'principal' | 'client';

/** What a caller can set on an identity. */
export interface Definition {
  properties: JsonObject;
  roles: string[];
  acl: AclEntry[];
  attributes: Record<string, string[]>;
}

export interface Identity extends Definition {
  id: string;
  version: number;
  type: IdentityType;
  isSystem: boolean;
  createdAt: string;
  lastModified: string;
  suspendedAt: string | null;
  /** A principal's earlier e-mail addresses. Erasing mail uses them to find who held an address before. */
  formerEmailKeys: string[];
}

export type IdentityEvent = { v: 1 } & (
  | { type: 'IdentityCreated'; identityType: IdentityType; isSystem: boolean }
  | { type: 'PropertiesChanged'; properties: JsonObject }
  | { type: 'RolesAssigned'; roles: string[] }
  | { type: 'AclReplaced'; acl: AclEntry[] }
  | { type: 'AttributesAssigned'; attributes: Record<string, string[]> }
  | { type: 'IdentitySuspended' }
  | { type: 'IdentityReactivated' }
  | { type: 'IdentityDeleted' }
  /** Replaces each event that held personal data, once the identity is deleted. */
  | { type: 'PersonalDataErased' }
);

export const EMPTY_DEFINITION: Definition = { properties: {}, roles: [], acl: [], attributes: {} };

export function evolveIdentity(
  identity: Identity | null,
  event: IdentityEvent,
  { streamId, version, at }: CommitContext,
): Identity | null {
  const stamp = { version, lastModified: at };
  if (event.type === 'IdentityCreated') {
    const { identityType: type, isSystem } = event;
    const past = { createdAt: at, suspendedAt: null, formerEmailKeys: [] };
    return { ...EMPTY_DEFINITION, ...stamp, ...past, id: streamId, type, isSystem };
  }
  if (!identity) return null;
  switch (event.type) {
    case 'PropertiesChanged':
      return {
        ...identity,
        ...stamp,
        properties: event.properties,
        formerEmailKeys: formerEmailKeysAfter(identity, event),
      };
    case 'RolesAssigned':
      return { ...identity, ...stamp, roles: event.roles };
    case 'AclReplaced':
      return { ...identity, ...stamp, acl: event.acl };
    case 'AttributesAssigned':
      return { ...identity, ...stamp, attributes: event.attributes };
    case 'IdentitySuspended':
      return { ...identity, ...stamp, suspendedAt: at };
    case 'IdentityReactivated':
      return { ...identity, ...stamp, suspendedAt: null };
    case 'PersonalDataErased':
      return identity;
    case 'IdentityDeleted':
      return null;
  }
}

function formerEmailKeysAfter(identity: Identity, change: Pick<Definition, 'properties'>): string[] {
  const email = identity.type === 'principal' ? textProperty(identity, 'email') : null;
  if (!email || email === textProperty(change, 'email')) return identity.formerEmailKeys;
  return [...new Set([...identity.formerEmailKeys, emailKey(email)])];
}

/** The events that give the identity this definition, creating it if need be. */
export function defineIdentity(
  identity: Identity | null,
  { type, isSystem = false }: { type: IdentityType; isSystem?: boolean },
  wanted: Definition,
): IdentityEvent[] {
  const current = identity ?? EMPTY_DEFINITION;
  const differs = (part: keyof Definition) => JSON.stringify(current[part]) !== JSON.stringify(wanted[part]);
  const events: IdentityEvent[] = [];
  if (!identity) events.push({ type: 'IdentityCreated', v: 1, identityType: type, isSystem });
  if (differs('properties')) events.push({ type: 'PropertiesChanged', v: 1, properties: wanted.properties });
  if (differs('roles')) events.push({ type: 'RolesAssigned', v: 1, roles: wanted.roles });
  if (differs('acl')) events.push({ type: 'AclReplaced', v: 1, acl: wanted.acl });
  if (differs('attributes')) events.push({ type: 'AttributesAssigned', v: 1, attributes: wanted.attributes });
  return events;
}

export function suspendIdentity(identity: Identity): IdentityEvent[] {
  return identity.suspendedAt ? [] : [{ type: 'IdentitySuspended', v: 1 }];
}

export function reactivateIdentity(identity: Identity): IdentityEvent[] {
  return identity.suspendedAt ? [{ type: 'IdentityReactivated', v: 1 }] : [];
}

export function textProperty({ properties }: Pick<Definition, 'properties'>, key: string): string | null {
  const value = properties[key];
  return typeof value === 'string' ? value : null;
}
