import { UUID_PATTERN, type AclEntry } from '#contracts';

/** An access control entry, split into segments. An empty path covers everything, and `*` any one segment. */
export interface Ace {
  resource: readonly string[];
  permission: readonly string[];
  attributeKeys: readonly string[];
}

/** Marks an attribute as optional, as in `channelKey?@graph`: it limits only the nodes that have such a field. */
export const OPTIONAL_MARK = '?';

export function readAttributeKey(written: string): { key: string; isOptional: boolean } {
  const isOptional = written.endsWith(OPTIONAL_MARK);
  return { key: isOptional ? written.slice(0, -1) : written, isOptional };
}

// UUIDs are compared in lower case only under these roots. Elsewhere a segment is part of a case-sensitive key.
const ROOTS_WITH_IDS = /^(graph|actors|iam)\//;

export function aceOf(entry: AclEntry): Ace {
  const resource = segmentsOf(entry.resource, '/');
  return {
    resource: ROOTS_WITH_IDS.test(entry.resource) ? resource.map(lowerCaseId) : resource,
    permission: segmentsOf(entry.permission, ':'),
    attributeKeys: entry.attributeKeys ?? [],
  };
}

export function entryOf({ resource, permission, attributeKeys }: Ace): AclEntry {
  return {
    resource: resource.join('/') || '*',
    permission: permission.join(':') || '*',
    ...(attributeKeys.length > 0 && { attributeKeys: [...attributeKeys] }),
  };
}

/** Whether `granted` is `wanted` or one of its ancestors, by whole segments. */
export function coversPath(granted: readonly string[], wanted: readonly string[]): boolean {
  return (
    granted.length <= wanted.length &&
    granted.every((segment, at) => segment === '*' || segment === wanted[at])
  );
}

function segmentsOf(path: string, separator: string): string[] {
  const segments = path.split(separator);
  while (segments.at(-1) === '*') segments.pop();
  return segments;
}

function lowerCaseId(segment: string): string {
  return UUID_PATTERN.test(segment) ? segment.toLowerCase() : segment;
}
