import {
  PENALTY,
  PLACE_COST,
  splitsOf,
  type ForgivingPhrase,
  type Reading,
  type TokenPattern,
} from '#phrase';
import type { EngineQuery } from '../engine.js';
import { MARKS, PAIR_JOINER, runTerm, spellingTerm, tokenTerm, TOKENS, wholeValueTerm } from './layout.js';
import { anyOf, filterQuery, termQuery, type Query, type RankedQuery } from './phrase-query.js';

/** The most that Elasticsearch takes in one `terms` query. */
const TERMS_PER_QUERY = 65_536;

/** Each term scores by its cheapest way to match, and the scores add up, so a hit's score gives its rank exactly. */
export function forgivingQuery(
  { phrase, tags, ownTags, keywordTags, filter }: EngineQuery<ForgivingPhrase>,
  reversedTags: readonly number[],
): RankedQuery {
  const places = [
    { cost: PLACE_COST.ownField, among: ownTags },
    { cost: PLACE_COST.alongEdges, among: tags.filter((tag) => !ownTags.includes(tag)) },
  ].filter(({ among }) => among.length > 0);

  let topScore = 0;
  const must = phrase.terms.map(({ readings }): Query => {
    const ways = readings.flatMap((reading) => [
      ...places.map(({ cost, among }) => ({
        cost: reading.penalty + cost,
        queries: readingQueries(reading, among, reversedTags),
      })),
      {
        cost: PLACE_COST.wholeKeyword,
        queries: termsQueries(
          MARKS,
          keywordTags,
          reading.penalty === PENALTY.whole ? reading.words : [],
          wholeValueTerm,
        ),
      },
    ]);
    const top = Math.max(...ways.map(({ cost }) => cost)) + 1;
    topScore += top;
    const scored = ways
      .filter(({ queries }) => queries.length > 0)
      .map(({ cost, queries }) => ({ constant_score: { filter: anyOf(queries), boost: top - cost } }));
    return { dis_max: { queries: scored } };
  });
  const minScore = topScore > phrase.maxRank ? topScore - phrase.maxRank : undefined;
  return { query: { bool: { must, filter: filterQuery(filter) } }, topScore, minScore };
}

function readingQueries(
  { sequences, words, patterns, runs }: Reading,
  tags: readonly number[],
  reversedTags: readonly number[],
): Query[] {
  const pairs = [...runs].flatMap(splitsOf).map((pair) => pair.join(PAIR_JOINER));
  return [
    ...sequences.map((sequence) => termQuery(sequence, tags, reversedTags)),
    ...termsQueries(TOKENS, tags, words, tokenTerm),
    ...termsQueries(TOKENS, tags, words, spellingTerm),
    ...termsQueries(MARKS, tags, pairs, tokenTerm),
    ...termsQueries(MARKS, tags, runs, runTerm),
    ...(patterns.length > 0 ? [patternsQuery(patterns, tags)] : []),
  ];
}

function patternsQuery(patterns: readonly TokenPattern[], tags: readonly number[]): Query {
  // Tokens hold no character that means anything in a regular expression.
  const value = `(${tags.join('|')})[:~](${patterns.map((each) => each.join('.*')).join('|')})`;
  return { regexp: { [TOKENS]: { value, flags: 'NONE' } } };
}

function termsQueries(
  field: string,
  tags: readonly number[],
  texts: Iterable<string>,
  termOf: (tag: number, text: string) => string,
): Query[] {
  const terms = [...texts].flatMap((text) => tags.map((tag) => termOf(tag, text)));
  const queries: Query[] = [];
  while (terms.length > 0) queries.push({ terms: { [field]: terms.splice(0, TERMS_PER_QUERY) } });
  return queries;
}
