import { ApiError } from '#contracts';
import { errorsAllowedIn, type DictionaryAnswer, type DictionaryQuestion } from '#phrase';
import type { estypes } from '@elastic/elasticsearch';
import { DICTIONARY, letterRunsIn, WORD_START } from './layout.js';

const MAX_CLOSE_WORDS = 50_000;

type Search = (request: estypes.SearchRequest) => Promise<estypes.SearchResponse>;

const REQUEST = {
  size: 0,
  request_cache: false,
  filter_path: 'timed_out,_shards.failed,suggest.*.options.text,aggregations.*.doc_count',
};

export async function askDictionary(
  { spellings, parts }: DictionaryQuestion,
  search: Search,
): Promise<DictionaryAnswer> {
  let doubtful = parts.filter((part) => letterRunsIn(part).length > 0);
  // A look inside words reads the whole dictionary. Of several terms, most are the start of some word.
  if (doubtful.length > 1) {
    const aggs = holdersOf(doubtful, (letters) => ({ prefix: { [DICTIONARY]: WORD_START + letters } }));
    doubtful = absentAmong(doubtful, await search({ ...REQUEST, aggs }));
  }
  const response = await search({
    ...REQUEST,
    suggest: Object.fromEntries(suggestersOf(spellings)),
    // Tokens hold no character that means anything in a wildcard query.
    aggs: holdersOf(doubtful, (letters) => ({ wildcard: { [DICTIONARY]: `*${letters}*` } })),
  });
  return { near: nearWordsIn(response, spellings), absentParts: absentAmong(doubtful, response) };
}

/** Counts the documents for each part. The dictionary is far shorter than the indexed terms, most of which are numbers. */
function holdersOf(parts: string[], queryOf: (letters: string) => estypes.QueryDslQueryContainer) {
  return Object.fromEntries(parts.map((part, at) => [at, { filter: queryOf(letterRunsIn(part)[0]!) }]));
}

function absentAmong(parts: string[], { aggregations }: estypes.SearchResponse): string[] {
  const counts = aggregations as Record<string, { doc_count: number } | undefined> | undefined;
  return parts.filter((_, at) => counts?.[at]?.doc_count === 0);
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
