import { forgivingHitLengths } from './forgiving/match-forgiving.js';
import type { SearchedPhrase, SearchValue, TermsPhrase } from './phrase.js';
import { fitsAt, fitsJoined } from './term-fit.js';
import { locateTokens, tokenizeValue } from './tokenize.js';

export type HitRange = [start: number, end: number];

/**
 * Where the phrase's terms hit one value, in UTF-16 units of its original text. Ranges cover whole tokens,
 * are in order and do not overlap. There are none if no term hits the value.
 */
export function hitRanges(phrase: SearchedPhrase, value: Omit<SearchValue, 'isOwn'>): HitRange[] {
  const lengths =
    phrase.kind === 'forgiving' ? forgivingHitLengths(phrase, value) : hitLengths(phrase, value);
  if (!lengths.some((length) => length > 0)) return [];

  const located = locateTokens(value.text);
  const ranges: HitRange[] = [];
  for (const [first, length] of lengths.entries()) {
    if (length === 0) continue;
    const [start, end] = [located[first]!.start, located[first + length - 1]!.end];
    const previous = ranges.at(-1);
    if (previous && start < previous[1]) previous[1] = Math.max(previous[1], end);
    else ranges.push([start, end]);
  }
  return ranges;
}

/** For each token, the length of the longest hit that starts there. A list of all hits would grow with each term. */
function hitLengths(phrase: TermsPhrase, { text, kind }: Omit<SearchValue, 'isOwn'>): Uint32Array {
  if (phrase.keywordsOnly && kind !== 'keyword') return new Uint32Array();
  const { tokens, joined } = tokenizeValue(text, kind);
  const lengths = new Uint32Array(tokens.length);
  for (const term of phrase.terms) {
    let isFound = false;
    for (let first = 0; first < tokens.length; first++) {
      if (!fitsAt(term, tokens, first)) continue;
      lengths[first] = Math.max(lengths[first]!, term.length);
      isFound = true;
    }
    if (!isFound && fitsJoined(term, joined)) lengths[0] = tokens.length;
  }
  return lengths;
}
