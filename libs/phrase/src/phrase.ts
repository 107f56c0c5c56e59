/**
 * What one token must look like: the texts between its wildcards. `['lantern']` is that token,
 * `['lant', '']` any that starts so, and `['', 'anter', '']` any that contains it.
 */
export type TokenPattern = readonly string[];

/** Patterns for adjacent tokens of one value. Never empty. */
export type Term = readonly TokenPattern[];

export interface TermsPhrase {
  kind: 'terms';
  /** All must match. */
  terms: readonly Term[];
  /** Set when every term is short. Only keyword fields are then searched. */
  keywordsOnly: boolean;
  /** A hit ranks first if one of these equals a keyword's whole value, with its tokens joined. */
  wholeValues: readonly string[];
}

/** One way in which a term of a forgiving phrase can match. Any member of its lists will do. */
export interface Reading {
  /** What a match in this way adds to a hit's rank. */
  penalty: number;
  /** These match as a term of the default mode does. */
  sequences: readonly Term[];
  /** Each must equal a token, a keyword's joined tokens, or another spelling of the value. */
  words: ReadonlySet<string>;
  /** Each must fit one of those. */
  patterns: readonly TokenPattern[];
  /** Each must equal two adjacent tokens joined, or one of the value's longer runs. */
  runs: ReadonlySet<string>;
}

export interface ForgivingTerm {
  readings: readonly Reading[];
  /** The term's spellings, if they may also match a word with typing errors. */
  mistypable: readonly string[];
}

export interface ForgivingPhrase {
  kind: 'forgiving';
  /** All must match. */
  terms: readonly ForgivingTerm[];
  /** A node with a higher rank is no hit. */
  maxRank: number;
}

export type SearchedPhrase = TermsPhrase | ForgivingPhrase;

/** A blank phrase filters nothing, and one without a usable term matches nothing. */
export type Phrase<Searched = TermsPhrase> = { kind: 'blank' } | { kind: 'nothing' } | Searched;

export const RANK = { wholeKeyword: 0, ownFields: 1, alongEdges: 2 } as const;
/** Lower is better. In the default mode it is one of `RANK`. */
export type Rank = number;

export interface SearchValue {
  text: string;
  kind: 'text' | 'keyword';
  /** Whether the value is the node's own, and not that of a node along its edges. */
  isOwn: boolean;
}

export function hasWildcard(term: Term): boolean {
  return term.some((pattern) => pattern.length > 1);
}

/** Gives the rank of a node with these values, or undefined if it is no hit. */
export type Matcher = (values: Iterable<SearchValue>) => Rank | undefined;
