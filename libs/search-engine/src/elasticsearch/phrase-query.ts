import { hasWildcard, MAX_TOKEN_LENGTH, RANK, type Rank, type Term, type TermsPhrase } from '#phrase';
import type { estypes } from '@elastic/elasticsearch';
import { attributeNameOf } from '../attributes.js';
import type { EngineQuery } from '../engine.js';
import type { AttributeFilter } from '../search-request.js';
import { MARKS, PAIR_JOINER, reversed, REVERSED, tokenTerm, TOKENS, wholeValueTerm } from './layout.js';

export type Query = estypes.QueryDslQueryContainer;

const NOTHING: Query = { match_none: {} };
const PAIRS_PER_TERM = 4;
const RANGE_BOUNDS = { '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' } as const;

export interface RankedQuery {
  query: Query;
  /** A hit's score is this less its rank. */
  topScore: number;
  minScore?: number;
}

/** Elasticsearch caps wildcards in a phrase query, so longer terms are searched as token pairs, which over-match. */
export function isExactTerm(term: Term): boolean {
  return term.length <= 2 || !hasWildcard(term);
}

export function termsQuery(
  { phrase, tags, ownTags, keywordTags, filter }: EngineQuery<TermsPhrase>,
  reversedTags: readonly number[],
): RankedQuery {
  const topScore = RANK.alongEdges;
  const termsIn = (among: readonly number[]) =>
    phrase.terms.map((term) => termQuery(term, among, reversedTags));
  const scored = (rank: Rank, query: Query): Query => ({
    constant_score: { filter: query, boost: topScore - rank },
  });
  const wholeValues = keywordTags.flatMap((tag) =>
    phrase.wholeValues.map((value) => wholeValueTerm(tag, value)),
  );

  const ranks: Query[] = [];
  if (wholeValues.length > 0) ranks.push(scored(RANK.wholeKeyword, { terms: { [MARKS]: wholeValues } }));
  if (ownTags.length === tags.length) ranks.push(scored(RANK.ownFields, { match_all: {} }));
  else if (ownTags.length > 0) ranks.push(scored(RANK.ownFields, { bool: { filter: termsIn(ownTags) } }));
  const query = {
    bool: {
      filter: [...termsIn(tags), filterQuery(filter)],
      should: ranks.length > 0 ? [{ dis_max: { queries: ranks } }] : [],
      minimum_should_match: 0,
    },
  };
  return { query, topScore };
}

export function isSuffix([pattern, ...others]: Term): boolean {
  return others.length === 0 && pattern![0] === '' && pattern!.at(-1) !== '';
}

function suffixQuery(term: Term, tags: readonly number[], reversedTags: readonly number[]): Query {
  const fromEnd = [term[0]!.map(reversed).reverse()];
  const { keywords, others } = Object.groupBy(tags, (tag) =>
    reversedTags.includes(tag) ? 'keywords' : 'others',
  );
  return anyOf([
    ...(keywords ? [singleTermQuery(fromEnd, keywords, REVERSED)] : []),
    ...(others ? [singleTermQuery(term, others)] : []),
  ]);
}

export function termQuery(term: Term, tags: readonly number[], reversedTags: readonly number[]): Query {
  if (term.some((pattern) => pattern.join('').length > MAX_TOKEN_LENGTH)) return NOTHING;
  if (isSuffix(term)) return suffixQuery(term, tags, reversedTags);
  if (term.length <= 2) return singleTermQuery(term, tags);
  if (hasWildcard(term)) {
    const pairs = term.slice(1).map((pattern, index) => [term[index]!, pattern]);
    // Keeps the pairs at both ends, where wildcards usually are.
    pairs.splice(PAIRS_PER_TERM / 2, Math.max(0, pairs.length - PAIRS_PER_TERM));
    return { bool: { filter: pairs.map((pair) => singleTermQuery(pair, tags)) } };
  }
  const sequences = tags.map((tag) => term.map(([token]) => tokenTerm(tag, token!)).join(' '));
  return anyOf(sequences.map((sequence) => ({ match_phrase: { [TOKENS]: sequence } })));
}

/** One clause for a token or a pair, however many fields it is looked for in and however many terms fit. */
function singleTermQuery(
  term: Term,
  tags: readonly number[],
  field = term.length === 1 ? TOKENS : MARKS,
): Query {
  // Tokens hold no character that means anything in a regular expression.
  const text = term.map((pattern) => pattern.join('.*')).join(PAIR_JOINER);
  return hasWildcard(term)
    ? { regexp: { [field]: { value: tokenTerm(`(${tags.join('|')})`, text), flags: 'NONE' } } }
    : { terms: { [field]: tags.map((tag) => tokenTerm(tag, text)) } };
}

export function filterQuery(filter: AttributeFilter): Query {
  switch (filter.kind) {
    case 'and':
      return { bool: { filter: filter.operands.map(filterQuery) } };
    case 'or':
      return anyOf(filter.operands.map(filterQuery));
    case 'not':
      return { bool: { must_not: filterQuery(filter.operand) } };
    case 'null':
      return { bool: { must_not: { exists: { field: attributeNameOf(filter.field) } } } };
    case 'in':
      return { terms: { [attributeNameOf(filter.field)]: [...filter.values] } };
    case 'compare':
      return {
        range: { [attributeNameOf(filter.field)]: { [RANGE_BOUNDS[filter.operator]]: filter.value } },
      };
  }
}

export function anyOf(queries: Query[]): Query {
  return queries.length > 0 ? { bool: { should: queries, minimum_should_match: 1 } } : NOTHING;
}
