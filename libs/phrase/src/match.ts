import { forgivingMatcher } from './forgiving/match-forgiving.js';
import {
  RANK,
  type Matcher,
  type Rank,
  type SearchedPhrase,
  type SearchValue,
  type Term,
  type TermsPhrase,
} from './phrase.js';
import { remembered } from './remembered.js';
import { fitsAt, fitsJoined } from './term-fit.js';
import { tokenizeValue, type TokenizedValue } from './tokenize.js';

/** The definition of matching: the rank of a node with these values, or undefined if it does not match. */
export function matchPhrase(phrase: SearchedPhrase, values: Iterable<SearchValue>): Rank | undefined {
  return matcherOf(phrase)(values);
}

/** `matchPhrase` for many nodes in turn. */
export function matcherOf(phrase: SearchedPhrase): Matcher {
  return phrase.kind === 'forgiving' ? forgivingMatcher(phrase) : termsMatcher(phrase);
}

function termsMatcher(phrase: TermsPhrase): Matcher {
  const fitsOf = remembered(({ text, kind }) => {
    const value = tokenizeValue(text, kind);
    return {
      isWholeKeyword: value.joined !== undefined && phrase.wholeValues.includes(value.joined),
      terms: phrase.terms.filter((term) => fitsValue(term, value)),
    };
  });
  return (values) => {
    const found = new Set<Term>();
    const foundOnNode = new Set<Term>();
    let hasWholeKeyword = false;
    for (const value of values) {
      if (phrase.keywordsOnly && value.kind !== 'keyword') continue;
      const { isWholeKeyword, terms } = fitsOf(value);
      hasWholeKeyword ||= isWholeKeyword;
      for (const term of terms) {
        found.add(term);
        if (value.isOwn) foundOnNode.add(term);
      }
    }
    if (found.size < phrase.terms.length) return undefined;
    if (hasWholeKeyword) return RANK.wholeKeyword;
    return foundOnNode.size === found.size ? RANK.ownFields : RANK.alongEdges;
  };
}

function fitsValue(term: Term, { tokens, joined }: TokenizedValue): boolean {
  return fitsJoined(term, joined) || tokens.some((_, start) => fitsAt(term, tokens, start));
}
