import type { Edge, Field, GraphNode, SearchSource, ValueType } from '#graph-model';
import type { Phrase, SearchedPhrase } from '#phrase';
import type { Hit } from '#search-engine';
import { ALWAYS, type Condition, type Passage } from '#visibility';
import type { ConnectionMember, Constant, PhraseMatchesMember } from '../request/requested.js';
import type { AggregatePlan } from './aggregate-plan.js';

/** A navigation whose names, types and access have all been checked. */
export interface NavigationPlan {
  kind: 'navigation';
  key: string;
  /** Unique within the request. The navigation's SQL alias is made from it. */
  index: number;
  node: GraphNode;
  /** Absent at the root. */
  edge?: Edge;
  isSingle: boolean;
  isRequired: boolean;
  /** The caller's access and the filter. */
  condition: Condition;
  /** The navigation finds nothing under a parent that fails this condition. */
  onParent: Condition;
  search?: SearchPlan;
  /** Limits it to these nodes. A node's place in the list is its rank. */
  listedIds?: readonly string[];
  ordering: Ordering;
  paging: Paging;
  connection: ConnectionMember<MemberPlan>[];
  aggregates: AggregatePlan[];
  children: NavigationPlan[];
}

export function nodeMembersOf(plan: NavigationPlan): MemberPlan[] {
  return plan.connection.find((member) => member.kind === 'nodes')?.members ?? [];
}

/** A value is null on the nodes where `readable` does not hold. */
export type MemberPlan =
  | { kind: 'field'; key: string; field: Field; readable: Condition; otherwise?: MemberPlan }
  | { kind: 'dynamicValue'; key: string; dynamicKey: string; readable: Condition }
  | { kind: 'dynamicSubset'; key: string; keys: { dynamicKey: string; readable: Condition }[] }
  | { kind: 'object'; key: string; members: MemberPlan[]; readable: Condition }
  | { kind: 'cursor'; key: string }
  | PhraseMatchesMember
  | Constant
  | NavigationPlan;

export interface SortKey {
  /** Absent for the rank of a phrase's hit. */
  field?: Field;
  type: ValueType;
  descending: boolean;
  /** Text sorts as people do, and not by code point. */
  isNatural?: boolean;
  nullable: boolean;
  /** On nodes that fail this condition, the key sorts as null. */
  usable: Condition;
}

/** A key that is no field, and counts up from zero. */
export const COUNTER: SortKey = { type: 'number', descending: false, nullable: false, usable: ALWAYS };

export interface Ordering {
  /** The last key is unique: the primary key, or a part's ordinal among its siblings. */
  keys: SortKey[];
  /** Ties a cursor to this node and these keys. */
  signature: string;
  /** A cursor also holds the level of its forgiving search, so that all pages come from one step. */
  hasLevel: boolean;
  /** Cursors are encrypted, since they hold a value that the caller may not read. */
  sealsCursors: boolean;
}

/** The values of an ordering's keys on one node. */
export type Position = (string | null)[];

export interface Paging {
  limit: number;
  after?: Position;
  before?: Position;
  /** The page is the one that ends at `before`, or else at the last node. */
  isBackward: boolean;
  /** The level of the forgiving search that gave the cursor. */
  level?: number;
}

export interface SourcePlan {
  source: SearchSource;
  /** The edges that lead to the searched field's node, with the caller's access at each step. */
  steps: (Passage & { edge: Edge })[];
  readable: Condition;
}

export interface SearchPlan {
  phrase: Phrase<SearchedPhrase>;
  /** The phrase has characters that the indexes of earlier releases hold in another form. */
  needsCurrentFormat: boolean;
  sources: SourcePlan[];
}

/** The nodes that match a navigation's phrase. PostgreSQL still applies the filter, access and `require`. */
export interface Hits {
  /** A lower rank is better. */
  ranked: readonly Hit[];
  /** The form of a forgiving phrase that found these hits. */
  phrase?: SearchedPhrase;
  /** The level that a forgiving search answers at. Without it, each connection keeps only its strictest hits. */
  level?: number;
  /** Set when the engine did the paging, so that `ranked` holds little more than one page. */
  enginePage?: {
    /** The engine's page. If any of these fails the filter in PostgreSQL, the page is discarded. */
    ids: readonly string[];
    /** Set only if `totalCount` was selected. */
    total?: number;
    /** Hits with changes that are not indexed yet. `total` leaves them out, and PostgreSQL counts them. */
    changedIds: readonly string[];
  };
}
