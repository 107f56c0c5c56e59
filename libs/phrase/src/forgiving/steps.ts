import type { ForgivingPhrase, ForgivingTerm } from '../phrase.js';
import { LEVEL, levelOf, maxRankOf } from './ranks.js';

/** The phrase that finds the hits of this level and of all stricter ones. */
export function atLevel({ terms }: ForgivingPhrase, level: number): ForgivingPhrase {
  return {
    kind: 'forgiving',
    terms: terms.map((term) => termAtLevel(term, level)),
    maxRank: maxRankOf(level),
  };
}

/** For a phrase of one term whose stricter levels are known to have no hit, which then need no second search. */
export function atLevelOnly(phrase: ForgivingPhrase, level: number): ForgivingPhrase {
  const { terms, ...rest } = atLevel(phrase, level);
  const only = ({ readings, mistypable }: ForgivingTerm) => ({
    readings: readings.filter(({ penalty }) => levelOf(penalty) === level),
    mistypable,
  });
  return { ...rest, terms: terms.map(only) };
}

export function termAtLevel({ readings, mistypable }: ForgivingTerm, level: number): ForgivingTerm {
  return {
    readings: readings.filter(({ penalty }) => levelOf(penalty) <= level),
    mistypable: level >= LEVEL.oneError ? mistypable : [],
  };
}
