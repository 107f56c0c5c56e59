import { ApiError } from '#contracts';
import { errorsAllowedIn, type DictionaryAnswer, type DictionaryQuestion } from '#phrase';
import type { estypes } from '@elastic/elasticsearch';
import { DICTIONARY, letterRunsIn, WORD_START } from './layout.js';

const MAX_CLOSE_WORDS = 50_000;

export function dictionaryRequest({ spellings, parts }: DictionaryQuestion): estypes.SearchRequest {
  return {
    size: 0,
    request_cache: false,
    suggest: Object.fromEntries(suggestersOf(spellings)),
    aggs: Object.fromEntries(holdersOf(parts)),
    filter_path: 'timed_out,_shards.failed,suggest.*.options.text,aggregations.*.doc_count',
  };
}

export function dictionaryAnswerIn(
  response: estypes.SearchResponse,
  { spellings, parts }: DictionaryQuestion,
): DictionaryAnswer {
  const counts = response.aggregations as Record<string, { doc_count: number } | undefined> | undefined;
  return {
    near: nearWordsIn(response, spellings),
    absentParts: parts.filter((_, at) => counts?.[at]?.doc_count === 0),
  };
}

/** A search inside words reads every indexed term, most of which are numbers. The dictionary is far shorter. */
function holdersOf(parts: readonly string[]): [string, estypes.AggregationsAggregationContainer][] {
  return parts.flatMap((part, at) => {
    const [letters] = letterRunsIn(part);
    // Tokens hold no character that means anything in a wildcard query.
    return letters ? [[String(at), { filter: { wildcard: { [DICTIONARY]: `*${letters}*` } } }]] : [];
  });
}

/**
 * Asks for every word within reach of each spelling. By default a suggester leaves out words that are rare, short or
 * begin otherwise, so each of those rules is turned off. A `fuzzy` query would need an automaton for each field.
 */
function suggestersOf(spellings: readonly string[]): [string, estypes.SearchFieldSuggester][] {
  return spellings.map((text, at) => {
    const everyWord = { suggest_mode: 'always', prefix_length: 0, min_word_length: 1, accuracy: 0 } as const;
    const limits = {
      max_edits: errorsAllowedIn(text),
      size: MAX_CLOSE_WORDS,
      max_inspections: 1,
      max_term_freq: 2e9,
    };
    return [String(at), { text: WORD_START + text, term: { field: DICTIONARY, ...everyWord, ...limits } }];
  });
}

function nearWordsIn({ suggest }: estypes.SearchResponse, spellings: readonly string[]): string[][] {
  return spellings.map((_, at) => {
    const words = (suggest?.[at] ?? []).flatMap(({ options }) =>
      [options].flat().map(({ text }) => text.slice(WORD_START.length)),
    );
    if (words.length < MAX_CLOSE_WORDS) return words;
    const message = `A term is close to more words than the limit of ${MAX_CLOSE_WORDS}. Put it in quotes`;
    throw new ApiError('LIMIT_EXCEEDED', message, { limit: MAX_CLOSE_WORDS });
  });
}
