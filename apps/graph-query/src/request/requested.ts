import type { Navigation, PhraseMatch } from '#contracts';
import type { Filter } from '#filter';

/**
 * A navigation from any of the query languages, before its names are checked. Each `key` is a key in the answer, and
 * each `place` is the path in the request that errors point to.
 */
export interface RequestedNavigation extends Omit<Navigation, 'alias' | 'filter' | 'node'> {
  kind: 'navigation';
  key: string;
  place: string;
  filter?: string | Filter | null;
  /** Takes the page from the end of the range between the cursors, or from its start. By default the cursors decide. */
  isBackward?: boolean;
  /** A single edge has no connection: it answers with the members of the first `nodes`. */
  connection: ConnectionMember<RequestedMember>[];
}

export interface Constant {
  kind: 'constant';
  key: string;
  json: string;
}

export type ConnectionValue =
  | 'totalCount'
  | 'hasMore'
  | 'hasNextPage'
  | 'hasPreviousPage'
  | 'firstCursor'
  | 'lastCursor'
  | 'phraseStep'
  | 'aggregates';

export type ConnectionMember<NodeMember> =
  | { kind: 'nodes'; key: string; members: NodeMember[] }
  | { kind: ConnectionValue; key: string }
  | { kind: 'pageInfo'; key: string; members: ({ kind: ConnectionValue; key: string } | Constant)[] }
  | Constant;

export interface PhraseMatchesMember {
  kind: 'phraseMatches';
  key: string;
  /** The properties that a GraphQL query selected. By default, all of them. */
  shape?: ({ kind: 'property'; key: string; name: keyof PhraseMatch } | Constant)[];
}

export type RequestedMember =
  // `alsoSelected` lists keys that were selected along with their whole object. They are only validated.
  | { kind: 'field'; key: string; place: string; name: string; alsoSelected?: RequestedMember[] }
  | { kind: 'dynamicValue'; key: string; place: string; dynamicKey: string }
  | { kind: 'object'; key: string; members: RequestedMember[] }
  // The node's id, which whoever may query the node may learn, and its cursor.
  | { kind: 'id'; key: string }
  | { kind: 'cursor'; key: string }
  | PhraseMatchesMember
  | Constant
  | RequestedNavigation;
