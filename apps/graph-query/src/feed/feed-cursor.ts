import { ApiError, type Caller, type Navigation } from '#contracts';
import type { Field, Model } from '#graph-model';
import { leavesOf } from '#visibility';
import { hash } from 'node:crypto';
import type { Head } from '../changes/change-log.js';
import { allBelow, type Dependency } from '../changes/dependencies.js';
import type { CursorCodec } from '../plan/cursor-codec.js';
import { errorAt } from '../request/errors.js';

/** How far the change log has been read. */
export interface LogPlace {
  through: number;
  /** Of the change after `through`, the nodes up to this id are read too. */
  lastId?: string;
}

/** What a cursor holds. */
export interface FeedPlace extends LogPlace {
  /** The reader has seen nothing that was numbered after this. */
  seen: Head;
  /** Set during the first pass over all nodes: the cursor of its last page. */
  after?: string;
  /** Digests of what the reader's copy was made under. */
  query: string;
  rights: string;
  definitions: string;
}

const VERSION = 'feed 1';
/** Room for the longest content, so that a cursor's length tells nothing. */
const CONTENT_CHARACTERS = 760;

/** Every cursor differs from every other, so comparing two does not tell whether anything happened in between. */
export function sealPlace(codec: CursorCodec, place: FeedPlace): string {
  return codec.seal(JSON.stringify([VERSION, place]).padEnd(CONTENT_CHARACTERS), { isUnique: true });
}

export function openPlace(codec: CursorCodec, cursor: string): FeedPlace {
  const [version, place] = JSON.parse(codec.open(cursor)?.toString() ?? '[]') as [unknown, FeedPlace];
  if (version === VERSION) return place;
  throw errorAt('INVALID_CURSOR', '$.cursor', 'This is not a cursor from an earlier answer of the feed.');
}

export function cursorExpired(reason: string): ApiError {
  return new ApiError('CURSOR_EXPIRED', `${reason}. Drop the copy, and start again without a cursor`);
}

const digestOf = (value: unknown) => hash('sha256', JSON.stringify(value), 'base64url').slice(0, 22);

/** The size of a page may change on the way. */
export function queryDigest({ limit, alias, ...query }: Navigation): string {
  const withoutNulls = JSON.stringify(query, (_key, value: unknown) => value ?? undefined);
  return digestOf(withoutNulls);
}

export function rightsDigest({ grants, attributes }: Caller): string {
  const entries = grants.map(({ resource, permission, attributeKeys = [] }) => [
    resource,
    permission,
    attributeKeys,
  ]);
  return digestOf([entries.map((entry) => JSON.stringify(entry)).sort(), Object.entries(attributes).sort()]);
}

/** Covers the registry's definitions that the query, or the caller's rights on its nodes, depend on. */
export function definitionsDigest(root: Dependency, { strictFilters }: Model): string {
  const describe = ({ name, type, column, jsonKey }: Field) => [name, type, column, jsonKey];
  const used = allBelow(root).flatMap(({ node, fields, ownerTests, children }) => {
    const ofOwners = ownerTests.flatMap(({ condition }) => leavesOf(condition));
    const read = [...fields, ...ofOwners.flatMap((leaf) => ('field' in leaf ? leaf.field : []))];
    const edges = children.flatMap(({ edge: { name, target, cardinality, join, custom } }) => {
      if (join.kind === 'link') return join.relationKey ? [[name, target.name, cardinality]] : [];
      return custom
        ? [[name, target.name, cardinality, describe(join.field), describe(join.relatedField)]]
        : [];
    });
    const defined = [...read.filter(({ custom }) => custom).map(describe), ...edges];
    return [node.name, ...defined.map((each) => JSON.stringify([node.name, each]))];
  });
  return digestOf([strictFilters, [...new Set(used)].sort()]);
}
