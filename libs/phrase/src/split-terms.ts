import { limitExceeded } from '#contracts';
import type { Limits } from '#settings';

export interface WrittenTerm {
  text: string;
  isQuoted: boolean;
}

const WORD = String.raw`\p{L}\p{N}\p{M}`;
const quoted = (open: string, close: string) => `[${open}](.*?)[${close}](?![${WORD}])`;

// A quote opens before the first letter of a term, and closes where no letter follows.
const TERM = new RegExp(String.raw`[^\s${WORD}]*?(?:${quoted('"“', '"”')}|${quoted("'", "'")})|\S+`, 'gsu');
const CLOSING_PUNCTUATION = new RegExp(`^[^${WORD}]*$`, 'u');

/** Throws `LIMIT_EXCEEDED` for a phrase past the limits. */
export function termsWithinLimits(text: string, limits: Limits): WrittenTerm[] {
  if (text.length > 2 * limits.phraseCharacters || [...text].length > limits.phraseCharacters) {
    throw limitExceeded('phraseCharacters', limits, "The phrase's length in characters");
  }
  const terms = splitTerms(text);
  if (terms.length > limits.phraseTerms)
    throw limitExceeded('phraseTerms', limits, "The phrase's number of terms");
  return terms;
}

function splitTerms(phrase: string): WrittenTerm[] {
  const terms: WrittenTerm[] = [];
  let previousEnd = -1;
  for (const { 0: written, 1: inDouble, 2: inSingle, index } of phrase.matchAll(TERM)) {
    const inQuotes = inDouble ?? inSingle;
    const trailsQuote = index === previousEnd && CLOSING_PUNCTUATION.test(written);
    if (!trailsQuote) terms.push({ text: inQuotes ?? written, isQuoted: inQuotes !== undefined });
    previousEnd = index + written.length;
  }
  return terms;
}
