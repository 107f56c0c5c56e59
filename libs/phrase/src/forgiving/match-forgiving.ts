import type { ForgivingPhrase, ForgivingTerm, Matcher, SearchValue } from '../phrase.js';
import { remembered } from '../remembered.js';
import { fitsAt, fitsJoined, fitsToken } from '../term-fit.js';
import { tokenizeValue, type TokenizedValue } from '../tokenize.js';
import { levelOf, PENALTY, PLACE_COST } from './ranks.js';
import { termAtLevel } from './steps.js';
import { typoPenalty } from './typos.js';
import { formsOf, type ValueForms } from './value-forms.js';

type FormedValue = TokenizedValue & ValueForms;
type OnFit = (penalty: number, first: number, length: number) => void;

/** The definition of forgiving matching. */
export function forgivingMatcher(phrase: ForgivingPhrase): Matcher {
  const costsOf = lowestCosts(phrase);
  return (values) => {
    const rank = costsOf(values).reduce((sum, cost) => sum + cost, 0);
    return rank <= phrase.maxRank ? rank : undefined;
  };
}

/** The phrase with each term at the level at which these values match it, so that no looser match is marked. */
export function asMatchedBy(phrase: ForgivingPhrase, values: Iterable<SearchValue>): ForgivingPhrase {
  const costs = lowestCosts(phrase)(values);
  return { ...phrase, terms: phrase.terms.map((term, at) => termAtLevel(term, levelOf(costs[at]!))) };
}

/** For each token, the length of the longest hit that starts there. */
export function forgivingHitLengths(phrase: ForgivingPhrase, given: Omit<SearchValue, 'isOwn'>): Uint32Array {
  const value = formed(given);
  const lengths = new Uint32Array(value.tokens.length);
  for (const term of phrase.terms) {
    // A hit in one token is also one in the joined tokens around it, which need no mark then.
    let [shortest, hits] = [Infinity, new Set<number>()];
    findFits(term, value, (penalty, first, length) => {
      if (penalty > phrase.maxRank || length > shortest) return;
      if (length < shortest) [shortest, hits] = [length, new Set()];
      hits.add(first);
    });
    for (const first of hits) lengths[first] = Math.max(lengths[first]!, shortest);
  }
  return lengths;
}

function formed({ text, kind }: Omit<SearchValue, 'isOwn'>): FormedValue {
  const tokenized = tokenizeValue(text, kind);
  return { ...tokenized, ...formsOf(text, tokenized) };
}

/** Makes the function that gives each term's lowest cost among a node's values. */
function lowestCosts({ terms }: ForgivingPhrase): (values: Iterable<SearchValue>) => number[] {
  const fitsOf = remembered((given) => {
    const value = formed(given);
    return terms.flatMap((term, at) => {
      const isWholeKeyword = term.readings.some(
        ({ penalty, words }) => penalty === PENALTY.whole && words.has(value.joined!),
      );
      let penalty = Infinity;
      if (!isWholeKeyword) findFits(term, value, (each) => (penalty = Math.min(penalty, each)));
      return isWholeKeyword || penalty < Infinity ? { at, isWholeKeyword, penalty } : [];
    });
  });
  return (values) => {
    const costs = terms.map(() => Infinity);
    for (const value of values) {
      const place = value.isOwn ? PLACE_COST.ownField : PLACE_COST.alongEdges;
      for (const { at, isWholeKeyword, penalty } of fitsOf(value))
        costs[at] = Math.min(costs[at]!, isWholeKeyword ? PLACE_COST.wholeKeyword : penalty + place);
    }
    return costs;
  };
}

function findFits({ readings, mistypable }: ForgivingTerm, value: FormedValue, onFit: OnFit): void {
  const { tokens, joined, spellings } = value;
  const eachWord = (visit: (word: string, first: number, length: number) => void) => {
    tokens.forEach((token, at) => visit(token, at, 1));
    if (joined !== undefined && tokens.length > 1) visit(joined, 0, tokens.length);
    for (const { text, first, length } of spellings) visit(text, first, length);
  };

  for (const { penalty, sequences, words, patterns, runs } of readings) {
    eachWord((word, first, length) => {
      if (words.has(word) || patterns.some((pattern) => fitsToken(pattern, word)))
        onFit(penalty, first, length);
    });
    for (const sequence of sequences) {
      for (const first of tokens.keys())
        if (fitsAt(sequence, tokens, first)) onFit(penalty, first, sequence.length);
      if (fitsJoined(sequence, joined)) onFit(penalty, 0, tokens.length);
    }
    if (runs.size === 0) continue;
    for (let at = 1; at < tokens.length; at++)
      if (runs.has(tokens[at - 1]! + tokens[at]!)) onFit(penalty, at - 1, 2);
    for (const { text, first, length } of value.runs) if (runs.has(text)) onFit(penalty, first, length);
  }
  for (const spelling of mistypable) {
    eachWord((word, first, length) => {
      const penalty = typoPenalty(spelling, word);
      if (penalty !== undefined) onFit(penalty, first, length);
    });
  }
}
