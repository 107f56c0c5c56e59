import { UUID_PATTERN, type AclEntry } from '#contracts';

/** An entry in segments. An empty list covers everything, and so does the segment `*` at its place. */
export interface Ace {
  resource: readonly string[];
  permission: readonly string[];
  attributeKeys: readonly string[];
}

/** Ends the key of an attribute that limits only the nodes that have such a field, as in `channelKey?@graph`. */
export const OPTIONAL_MARK = '?';

export function readAttributeKey(written: string): { key: string; isOptional: boolean } {
  const isOptional = written.endsWith(OPTIONAL_MARK);
  return { key: isOptional ? written.slice(0, -1) : written, isOptional };
}

// Under other roots a segment is part of a key, whose case matters.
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
