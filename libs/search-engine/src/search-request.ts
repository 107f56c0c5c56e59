import type { Field, GraphNode, SearchSource } from '#graph-model';
import type { Rank, SearchedPhrase } from '#phrase';

/**
 * A condition on the searched node's own fields. Values are text: a decimal number, an ISO instant,
 * `true` or `false`. Logic is two-valued: `in` and `compare` are false where the field is null. On a list, `in` asks for any of the values.
 */
export type AttributeFilter =
  | { kind: 'and' | 'or'; operands: readonly AttributeFilter[] }
  | { kind: 'not'; operand: AttributeFilter }
  | { kind: 'null'; field: Field }
  | { kind: 'in'; field: Field; values: readonly string[] }
  | { kind: 'compare'; field: Field; operator: '<' | '<=' | '>' | '>='; value: string };

/** Nulls come last in both directions. */
export interface SortKey {
  by: Field | 'rank';
  descending: boolean;
}

export interface SearchScope {
  /** A typed node is narrowed to its type. */
  node: GraphNode;
  /** Those of `searchSourcesOf(node)` that are in scope. */
  sources: readonly SearchSource[];
  /** The search first waits for this position, and for an index that holds all of `sources`. */
  minPosition?: string;
  /** The search waits for the rebuild after an upgrade, since the old index would miss hits. */
  needsCurrentFormat?: boolean;
  signal?: AbortSignal;
}

export interface SearchRequest extends SearchScope {
  phrase: SearchedPhrase;
  /** Must pass `canPushFilter`. */
  filter?: AttributeFilter;
}

export interface PageRequest extends SearchRequest {
  /** Ends with the primary key. Each field must pass `canPushField`. */
  sort: readonly SortKey[];
  /** The sort values of the hit that the page starts after, written as in a filter; a rank is its digits. */
  after?: readonly (string | null)[];
  /** Walks the order from its end, or from `after` towards its start. Hits come in the order walked. */
  backwards?: boolean;
  limit: number;
  /** Asks for the total, which costs a visit to every hit. */
  count?: boolean;
}

export interface Hit {
  id: string;
  rank: Rank;
}

export interface Candidates {
  hits: Hit[];
  /** If false, the hits are a superset, and each must be confirmed and ranked with `matchPhrase`. */
  isExact: boolean;
}

export interface HitPage {
  hits: Hit[];
  /** All hits that pass the filter, whatever `after` is. Only with `count`. */
  total?: number;
}
