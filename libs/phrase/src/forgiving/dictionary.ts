import type { ForgivingPhrase, TokenPattern } from '../phrase.js';
import { mergeReadings } from './readings.js';
import { typoPenalty } from './typos.js';

/** What a phrase needs to know about the words in an index. */
export interface DictionaryQuestion {
  /** These may be mistyped. */
  spellings: readonly string[];
  /** These may be inside a word. */
  parts: readonly string[];
}

export interface DictionaryAnswer {
  /** For each spelling, at least every indexed word that it could be a mistyping of. */
  near: readonly (readonly string[])[];
  /** Parts that are known to be in no indexed word. There may be others. */
  absentParts: readonly string[];
}

const partOf = ([start, part]: TokenPattern) => (start === '' ? part : undefined);

export function dictionaryQuestionOf({ terms }: ForgivingPhrase): DictionaryQuestion {
  const patterns = terms.flatMap(({ readings }) => readings.flatMap((reading) => reading.patterns));
  return {
    spellings: [...new Set(terms.flatMap(({ mistypable }) => mistypable))],
    parts: [...new Set(patterns.flatMap((pattern) => partOf(pattern) ?? []))],
  };
}

/** Replaces typing errors by the words that they could stand for, and drops the searches inside words that must fail. */
export function withDictionaryAnswer(
  phrase: ForgivingPhrase,
  { near, absentParts }: DictionaryAnswer,
): ForgivingPhrase {
  const { spellings } = dictionaryQuestionOf(phrase);
  const mayFit = (pattern: TokenPattern) => !absentParts.some((part) => part === partOf(pattern));
  const terms = phrase.terms.map(({ readings, mistypable }) => {
    const possible = readings.map((reading) => ({ ...reading, patterns: reading.patterns.filter(mayFit) }));
    const close = mistypable.flatMap((spelling) =>
      (near[spellings.indexOf(spelling)] ?? []).flatMap((word) => {
        const penalty = typoPenalty(spelling, word);
        return penalty === undefined || penalty > phrase.maxRank ? [] : { penalty, words: [word] };
      }),
    );
    return { readings: mergeReadings([...possible, ...close]), mistypable: [] };
  });
  return { ...phrase, terms };
}
