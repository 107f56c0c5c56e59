import type { Field } from '#graph-model';
import { errorsAllowedIn } from '#phrase';
import type { Settings } from '#settings';
import type { estypes } from '@elastic/elasticsearch';
import { z } from 'zod';
import { attributeNameOf } from '../attributes.js';
import type { IndexedValue } from '../engine.js';
import { AGE_KEYS } from './age-keys.js';

/**
 * Every token in order, prefixed with the tag (the number) of its field: `4:hanging 4:heart`. Other spellings of a
 * value follow its tokens, as `4~mueller`.
 */
export const TOKENS = 'tokens';
/** Two adjacent tokens, `4:hanging_heart`, longer runs, `4+vanderberg`, and each keyword's whole value, `1=ab1234`. */
export const MARKS = 'marks';
/**
 * Each keyword's tokens reversed, `1:4321ba`. Without it, a suffix search reads every keyword, and those such as
 * order numbers grow with the data. Older indexes lack this field.
 */
export const REVERSED = 'reversed';
/**
 * The words that a mistyped term can find, and the runs of letters in all others. It has no tags, so that one lookup
 * covers all fields.
 */
export const DICTIONARY = 'dictionary';
/** Starts each of those words, since a suggester that allows two errors allows none in the first character. */
export const WORD_START = '_';
export const DIGEST = 'digest';

// Stands between two values, so that no sequence runs from one into the next.
const GAP = '|';

export const tokenTerm = (tag: number | string, token: string) => `${tag}:${token}`;
export const spellingTerm = (tag: number, spelling: string) => `${tag}~${spelling}`;
export const runTerm = (tag: number, run: string) => `${tag}+${run}`;
export const wholeValueTerm = (tag: number, joined: string) => `${tag}=${joined}`;
export function reversed(text: string): string {
  let result = '';
  for (const character of text) result = character + result;
  return result;
}

export const PAIR_JOINER = '_';

export function indexSettings(settings: Settings): estypes.IndicesIndexSettings {
  const count = z.coerce.number().int();
  const replicas = settings.read('ORDNA_ELASTICSEARCH_REPLICAS', count.min(0).default(1));
  return {
    number_of_shards: settings.read('ORDNA_ELASTICSEARCH_SHARDS', count.min(1).max(1024).optional()),
    auto_expand_replicas: `0-${replicas}`,
    // Live changes refresh as they are written, and a rebuild does so once, at its end.
    refresh_interval: -1,
    max_regex_length: 100_000,
    // A search looks up each term, for each field, in each segment, so it pays to have fewer than is usual.
    'merge.policy.segments_per_tier': 3,
    'merge.policy.floor_segment': '8mb',
  };
}

/** It depends on the node's built-in fields alone, so users' data never makes it grow. */
export function mappingFor(attributes: readonly Field[]): estypes.MappingTypeMapping {
  const text = { type: 'text', analyzer: 'whitespace', norms: false } as const;
  return {
    dynamic: 'strict',
    _source: { enabled: false },
    properties: {
      ...Object.fromEntries(attributes.map((field) => [attributeNameOf(field), attributeMapping(field)])),
      ...Object.fromEntries(AGE_KEYS.map((name) => [name, { type: 'long', index: false }])),
      [TOKENS]: text,
      [MARKS]: { ...text, index_options: 'docs' as const },
      [REVERSED]: { ...text, index_options: 'docs' as const },
      [DICTIONARY]: { ...text, index_options: 'docs' as const },
      [DIGEST]: { type: 'keyword', index: false },
    },
  };
}

/** A range of amounts or instants spans countless terms, so it is faster to test each hit's own value. */
const attributeMapping = ({ type }: Field) =>
  ({ type: 'keyword', index: type !== 'number' && type !== 'instant' }) as const;

export const letterRunsIn = (word: string): string[] => word.match(/\D{3,}/g) ?? [];

/** What one value adds to each field of terms. Each term ends in a space. */
export type Terms = Record<typeof TOKENS | typeof MARKS | typeof REVERSED | typeof DICTIONARY, string>;

export function termsOf({ tag, tokens, joined, spellings, runs }: IndexedValue): Terms {
  const prefix = tokenTerm(tag, '');
  const list = tokens.split(' ');
  const others = spellings ? spellings.split(' ') : [];
  const terms = [spaced(prefix, list), `${GAP} `];
  const pairs = list.slice(1).map((token, before) => list[before] + PAIR_JOINER + token);
  let [marks, words] = [spaced(prefix, pairs), list];
  if (joined !== undefined) {
    marks += `${wholeValueTerm(tag, joined)} `;
    if (list.length > 1) {
      terms.push(`${prefix}${joined} ${GAP} `);
      words = [...list, joined];
    }
  }
  return {
    [TOKENS]: terms.join('') + spaced(spellingTerm(tag, ''), others),
    [MARKS]: runs ? marks + spaced(runTerm(tag, ''), runs.split(' ')) : marks,
    [REVERSED]: joined === undefined ? '' : spaced(prefix, words.map(reversed)),
    [DICTIONARY]: spaced(WORD_START, dictionaryEntriesIn(words.concat(others))),
  };
}

const spaced = (prefix: string, words: string[]) =>
  words.length > 0 ? `${prefix}${words.join(` ${prefix}`)} ` : '';

function dictionaryEntriesIn(words: string[]): string[] {
  const entries = new Set<string>();
  for (const word of words) {
    if (errorsAllowedIn(word) > 0) entries.add(word);
    else for (const letters of letterRunsIn(word)) entries.add(letters);
  }
  return [...entries];
}
