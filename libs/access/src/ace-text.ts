import { errorAt, quoted, type AclEntry } from '#contracts';
import { readAttributeKey } from './ace.js';

export const ATTRIBUTE_KEY = /^[\p{L}_][\p{L}\p{N}_.-]*$/u;
const RESOURCE_SEGMENT = /^(\*|[^\s\p{C}*:/]+)$/u;
const PERMISSION = /^(\*|[\p{L}\p{N}_.-]+)$/u;
// A sub-permission may name a key of `dynamic`, and those can hold spaces.
const SUB_PERMISSION = /^(\*|[^\s\p{C}*:]+( [^\s\p{C}*:]+)*)$/u;
const MAX_LENGTH = 500;
// Bounds the cost of narrowing, which pairs each ACE of a scope with each grant.
const MAX_SCOPE_ACES = 100;

/** Parses `[attribute@]resource/path[:permission[:sub…]]`. `place` names the text's location in errors. */
export function parseAce(text: string, place = 'ACE'): AclEntry {
  const attributesEnd = text.slice(0, text.search(/[/:]|$/)).lastIndexOf('@');
  const [resource = '', ...permission] = text.slice(attributesEnd + 1).split(':');
  return checkEntry(
    {
      resource,
      permission: permission.length > 0 ? permission.join(':') : '*',
      attributeKeys: attributesEnd < 0 ? [] : text.slice(0, attributesEnd).split('@'),
    },
    place,
  );
}

export function formatAce({ resource, permission, attributeKeys = [] }: AclEntry): string {
  return `${[...attributeKeys, resource].join('@')}:${permission}`;
}

/** Returns the entry without repeated or empty attribute keys, or throws if it is malformed. */
export function checkEntry(entry: AclEntry, place = 'ACE'): AclEntry {
  const fault = faultOf(entry);
  if (fault) throw errorAt(place, `${quoted(formatAce(entry))} is not an ACE: ${fault}`, 'INVALID_ACE');
  const { resource, permission, attributeKeys = [] } = entry;
  return {
    resource,
    permission,
    ...(attributeKeys.length > 0 && { attributeKeys: [...new Set(attributeKeys)] }),
  };
}

/** The scope words that belong to OpenID Connect, and are not ACEs. */
export const OPENID_SCOPES = ['openid', 'offline_access', 'profile', 'email', 'phone'];

/** The ACEs in a space-separated scope, or null if it names none and so narrows nothing. */
export function parseScope(scope: string, place = 'scope'): AclEntry[] | null {
  const words = scope.split(' ').filter((word) => word && !OPENID_SCOPES.includes(word));
  if (words.length > MAX_SCOPE_ACES) {
    throw errorAt(place, `A scope has at most ${MAX_SCOPE_ACES} ACEs`, 'LIMIT_EXCEEDED');
  }
  return words.length > 0 ? words.map((word) => parseAce(word, place)) : null;
}

/** The ACEs that bound a client's tokens. No scopes give null (no bound); OpenID words alone allow nothing. */
export function parseClientScopes(scopes: readonly string[], place?: string): AclEntry[] | null {
  return scopes.length > 0 ? (parseScope(scopes.join(' '), place) ?? []) : null;
}

function faultOf(entry: AclEntry): string | undefined {
  const resource = entry.resource.split('/');
  const [permission = '', ...subPermissions] = entry.permission.split(':');
  if (formatAce(entry).length > MAX_LENGTH) return `it is longer than ${MAX_LENGTH} characters`;
  if (!(entry.attributeKeys ?? []).every((key) => ATTRIBUTE_KEY.test(readAttributeKey(key).key))) {
    return 'an attribute must be the name of a field';
  }
  if (!resource.every((segment) => RESOURCE_SEGMENT.test(segment)) || resource[0]?.includes('@')) {
    return 'the resource must be names joined by "/", and "*" stands only for a whole name';
  }
  if (!PERMISSION.test(permission) || !subPermissions.every((segment) => SUB_PERMISSION.test(segment))) {
    return 'the permission must be names joined by ":", and "*" stands only for a whole name';
  }
  return undefined;
}
