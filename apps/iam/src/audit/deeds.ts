import { formatAce } from '#access';
import type { AclEntry, Author, Deed } from '#contracts';
import { isDeepStrictEqual } from 'node:util';
import { EMPTY_DEFINITION, type Identity, type IdentityType } from '../identities/identity.js';

const MAX_NAMES = 100;

export const resourceOf = (type: IdentityType, id: string) => `iam/${type}s/${id}`;

/** The author of a request that had no token, once it has proved who it is. */
export const actingAs = (identityId: string, address: string | undefined): Author => ({
  caller: { identityId },
  address,
});

/** Undefined if nothing has changed. */
export function identityDeed(before: Identity | null, after: Identity | null): Deed | undefined {
  if (before?.version === after?.version) return undefined;
  const { type, id } = (after ?? before)!;
  const [was, is] = [before ?? EMPTY_DEFINITION, after ?? EMPTY_DEFINITION];
  // Properties and attributes go by name alone. Their values may be personal, and entries cannot be erased.
  const details = {
    roles: difference(was.roles, is.roles),
    acl: aclDifference(was.acl, is.acl),
    attributes: changedKeys(was.attributes, is.attributes),
    properties: changedKeys(was.properties, is.properties),
  };
  return { action: `${type}.${verbOf(before, after)}`, resource: resourceOf(type, id), details };
}

function verbOf(before: Identity | null, after: Identity | null): string {
  if (!before || !after) return before ? 'delete' : 'create';
  if (before.suspendedAt === after.suspendedAt) return 'update';
  return after.suspendedAt ? 'suspend' : 'reactivate';
}

export function aclDifference(before: readonly AclEntry[], after: readonly AclEntry[]) {
  return difference(before.map(formatAce), after.map(formatAce));
}

export function difference(before: readonly string[], after: readonly string[]) {
  const added = after.filter((each) => !before.includes(each));
  const removed = before.filter((each) => !after.includes(each));
  return added.length + removed.length > 0 ? { added, removed } : undefined;
}

export function changedKeys(before: object, after: object): string[] | undefined {
  const [was, is] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const keys = [...new Set([...was.keys(), ...is.keys()])].filter(
    (key) => !isDeepStrictEqual(was.get(key), is.get(key)),
  );
  return keys.length > 0 ? keys.slice(0, MAX_NAMES) : undefined;
}
