import { ApiError } from '#contracts';
import { errorsAllowedIn } from '#phrase';
import type { estypes } from '@elastic/elasticsearch';
import { DICTIONARY, WORD_START } from './layout.js';

const MAX_CLOSE_WORDS = 50_000;

/**
 * Asks for every word within reach of each spelling. By default a suggester leaves out words that are rare, short or
 * begin otherwise, so each of those rules is turned off. A `fuzzy` query would need an automaton for each field.
 */
export function nearWordsRequest(spellings: readonly string[]): estypes.SearchRequest {
  const suggesters = spellings.map((text, at): [string, estypes.SearchFieldSuggester] => {
    const everyWord = { suggest_mode: 'always', prefix_length: 0, min_word_length: 1, accuracy: 0 } as const;
    const limits = {
      max_edits: errorsAllowedIn(text),
      size: MAX_CLOSE_WORDS,
      max_inspections: 1,
      max_term_freq: 2e9,
    };
    return [String(at), { text: WORD_START + text, term: { field: DICTIONARY, ...everyWord, ...limits } }];
  });
  return {
    size: 0,
    request_cache: false,
    suggest: Object.fromEntries(suggesters),
    filter_path: 'timed_out,_shards.failed,suggest.*.options.text',
  };
}

export function nearWordsIn({ suggest }: estypes.SearchResponse, spellings: readonly string[]): string[][] {
  return spellings.map((_, at) => {
    const words = (suggest?.[at] ?? []).flatMap(({ options }) =>
      [options].flat().map(({ text }) => text.slice(WORD_START.length)),
    );
    if (words.length < MAX_CLOSE_WORDS) return words;
    const message = `A term is close to more words than the limit of ${MAX_CLOSE_WORDS}. Put it in quotes`;
    throw new ApiError('LIMIT_EXCEEDED', message, { limit: MAX_CLOSE_WORDS });
  });
}
