import type { Limits } from '#settings';
import { hasWildcard, type Phrase, type Term, type TokenPattern } from './phrase.js';
import { termsWithinLimits, type WrittenTerm } from './split-terms.js';
import { bounded, keptEnd, keptStart } from './token-length.js';
import { hasUnspacedScript, wildcardWordsOf, wordsOf } from './tokenize.js';

const MIN_CHARACTERS = 3;

interface ReadTerm {
  term: Term;
  words: string[];
  isShort: boolean;
}

/** Every text within the limits is a valid phrase. */
export function parsePhrase(text: string, limits: Limits): Phrase {
  const written = termsWithinLimits(text, limits);
  if (written.length === 0) return { kind: 'blank' };

  const usable = written.map(readTerm).filter(({ term }) => term.length > 0);
  if (usable.length === 0) return { kind: 'nothing' };
  const keywordsOnly = usable.every(({ isShort }) => isShort);
  const required = keywordsOnly ? usable : usable.filter(({ isShort }) => !isShort);

  // The whole phrase is a candidate too, since phone numbers and postal codes are typed with spaces.
  const wholeValues = [...required.map((term) => [term]), usable]
    .filter((terms) => !terms.some(({ term }) => hasWildcard(term)))
    .map((terms) => bounded(terms.flatMap(({ words }) => words).join('')));
  return {
    kind: 'terms',
    terms: [...new Map(required.map(({ term }) => [JSON.stringify(term), term])).values()],
    keywordsOnly,
    wholeValues: [...new Set(wholeValues)],
  };
}

export function readTerm({ text, isQuoted }: WrittenTerm): ReadTerm {
  const hasWildcards = !isQuoted && text.includes('*');
  const words = hasWildcards ? wordsAroundWildcards(text) : wordsOf(text);
  return { term: words.map(patternOf), words, isShort: !isQuoted && !hasWildcards && isShort(words) };
}

function wordsAroundWildcards(text: string): string[] {
  const pieces = text.split('*').map((piece) => (isShort(wordsOf(piece)) ? '' : piece));
  const words = wildcardWordsOf(pieces).map((word) => word.replace(/\*+/g, '*'));
  // A wildcard that stands alone at either end, as in `*@example.com`, is dropped.
  const isText = (word: string) => word !== '*';
  return words.slice(Math.max(0, words.findIndex(isText)), words.findLastIndex(isText) + 1);
}

export function patternOf(word: string): TokenPattern {
  const pieces = word.split('*');
  if (pieces.length === 1) return [bounded(word)];
  return pieces.map((piece, index) => (index === pieces.length - 1 ? keptEnd(piece) : keptStart(piece)));
}

function isShort(words: string[]): boolean {
  return [...words.join('')].length < MIN_CHARACTERS && !words.some(hasUnspacedScript);
}
