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

/** A blank phrase filters nothing, and one without a usable term matches nothing. */
export type Phrase = { kind: 'blank' } | { kind: 'nothing' } | TermsPhrase;

export const RANK = { wholeKeyword: 0, ownFields: 1, alongEdges: 2 } as const;
export type Rank = (typeof RANK)[keyof typeof RANK];

export function hasWildcard(term: Term): boolean {
  return term.some((pattern) => pattern.length > 1);
}
