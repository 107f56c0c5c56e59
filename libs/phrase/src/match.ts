import { matchForgiving } from './forgiving/match-forgiving.js';
import { RANK, type Rank, type SearchedPhrase, type SearchValue, type Term } from './phrase.js';
import { fitsAt, fitsJoined } from './term-fit.js';
import { tokenizeValue, type TokenizedValue } from './tokenize.js';

/** The definition of matching: the rank of a node with these values, or undefined if it does not match. */
export function matchPhrase(phrase: SearchedPhrase, values: Iterable<SearchValue>): Rank | undefined {
  if (phrase.kind === 'forgiving') return matchForgiving(phrase, values);
  const found = new Set<Term>();
  const foundOnNode = new Set<Term>();
  let hasWholeKeyword = false;
  for (const { text, kind, isOwn } of values) {
    if (phrase.keywordsOnly && kind !== 'keyword') continue;
    const value = tokenizeValue(text, kind);
    hasWholeKeyword ||= value.joined !== undefined && phrase.wholeValues.includes(value.joined);
    for (const term of phrase.terms) {
      if (!fitsValue(term, value)) continue;
      found.add(term);
      if (isOwn) foundOnNode.add(term);
    }
  }
  if (found.size < phrase.terms.length) return undefined;
  if (hasWholeKeyword) return RANK.wholeKeyword;
  return foundOnNode.size === found.size ? RANK.ownFields : RANK.alongEdges;
}

function fitsValue(term: Term, { tokens, joined }: TokenizedValue): boolean {
  return fitsJoined(term, joined) || tokens.some((_, start) => fitsAt(term, tokens, start));
}
