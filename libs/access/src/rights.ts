import type { AclEntry, Caller } from '#contracts';
import { formatAce } from './ace-text.js';
import { aceOf, coversPath, entryOf, readAttributeKey, type Ace } from './ace.js';

export type Rights = Pick<Caller, 'grants' | 'attributes'>;

/** The entries that allow just what both `grants` and `scope` allow. A null scope narrows nothing. */
export function narrow(grants: readonly AclEntry[], scope: readonly AclEntry[] | null): AclEntry[] {
  if (!scope) return distinctEntries(grants);
  const limits = scope.map(aceOf);
  return distinctEntries(
    grants.map(aceOf).flatMap((grant) =>
      limits.flatMap((limit) => {
        const resource = intersect(grant.resource, limit.resource);
        const permission = intersect(grant.permission, limit.permission);
        const attributeKeys = [...new Set([...grant.attributeKeys, ...limit.attributeKeys])];
        return resource && permission ? entryOf({ resource, permission, attributeKeys }) : [];
      }),
    ),
  );
}

function distinctEntries(entries: readonly AclEntry[]): AclEntry[] {
  return [...new Map(entries.map((entry) => [formatAce(entry), entry])).values()];
}

/**
 * The first grant of `other` that allows more than `holder` has. A grant that has no effect for lack of an attribute
 * counts too, since assigning the attribute later would activate it.
 */
export function firstExcess(holder: Rights, other: Rights): AclEntry | undefined {
  const held = holder.grants.map(aceOf);
  const staysWithin = (key: string) => {
    const allowed = new Set(attributeValues(holder, key));
    return attributeValues(other, key).every((value) => allowed.has(value));
  };
  // The holder's limit `key` is kept only by `key`, but `key?` by either `key?` or the stricter `key`.
  const isKeptBy = (wanted: Ace, written: string) => {
    const { key } = readAttributeKey(written);
    return [written, key].some((each) => wanted.attributeKeys.includes(each)) && staysWithin(key);
  };
  const covers = (own: Ace, wanted: Ace) =>
    coversPath(own.resource, wanted.resource) &&
    coversPath(own.permission, wanted.permission) &&
    own.attributeKeys.every((key) => isKeptBy(wanted, key));
  return other.grants.find((entry) => {
    const wanted = aceOf(entry);
    return !held.some((own) => covers(own, wanted));
  });
}

export function holdsAtLeast(holder: Rights, other: Rights): boolean {
  return firstExcess(holder, other) === undefined;
}

/** The attribute keys that really limit the holder: no unlimited grant covers the grants that name them. */
export function confiningKeys({ grants }: Pick<Rights, 'grants'>): Set<string> {
  const unconfined = { attributes: {}, grants: grants.filter((entry) => !entry.attributeKeys?.length) };
  return new Set(
    grants
      .filter((entry) => !holdsAtLeast(unconfined, { grants: [entry], attributes: {} }))
      .flatMap((entry) => entry.attributeKeys ?? [])
      .map((written) => readAttributeKey(written).key),
  );
}

export function attributeValues({ attributes }: Pick<Rights, 'attributes'>, key: string): string[] {
  return (Object.hasOwn(attributes, key) && attributes[key]) || [];
}

function intersect(one: readonly string[], other: readonly string[]): string[] | undefined {
  const path: string[] = [];
  for (let at = 0; at < Math.max(one.length, other.length); at++) {
    const [left, right] = [one[at] ?? '*', other[at] ?? '*'];
    if (left !== right && left !== '*' && right !== '*') return undefined;
    path.push(left === '*' ? right : left);
  }
  return path;
}
