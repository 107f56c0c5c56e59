import type { Reading, Term, TokenPattern } from '../phrase.js';

/** Some of the lists of a reading. */
export interface Ways {
  penalty: number;
  sequences?: Iterable<Term>;
  words?: Iterable<string>;
  patterns?: Iterable<TokenPattern>;
  runs?: Iterable<string>;
}

const withSetsAsLists = (_: string, value: unknown) => (value instanceof Set ? [...value].sort() : value);

export const distinct = <Item>(items: Item[]) => [
  ...new Map(items.map((item) => [JSON.stringify(item, withSetsAsLists), item])).values(),
];

/** One reading for each penalty, from the lowest. */
export function mergeReadings(all: readonly Ways[]): Reading[] {
  return [...Map.groupBy(all, ({ penalty }) => penalty)]
    .map(([penalty, ways]) => ({
      penalty,
      sequences: distinct(ways.flatMap(({ sequences = [] }) => [...sequences])),
      words: new Set(ways.flatMap(({ words = [] }) => [...words])),
      patterns: distinct(ways.flatMap(({ patterns = [] }) => [...patterns])),
      runs: new Set(ways.flatMap(({ runs = [] }) => [...runs])),
    }))
    .filter((each) => each.sequences.length + each.words.size + each.patterns.length + each.runs.size > 0)
    .sort((left, right) => left.penalty - right.penalty);
}
