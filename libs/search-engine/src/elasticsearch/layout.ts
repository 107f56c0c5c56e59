import { errorsAllowedIn } from '#phrase';
import type { Settings } from '#settings';
import type { estypes } from '@elastic/elasticsearch';
import { z } from 'zod';
import type { IndexedValue, SearchDocument } from '../engine.js';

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
const REMEMBERED_LENGTH = 200;
const REMEMBERED_VALUES = 20_000;
const BYTES_PER_BULK = 8 * 1024 * 1024;

export const tokenTerm = (tag: number | string, token: string) => `${tag}:${token}`;
export const spellingTerm = (tag: number, spelling: string) => `${tag}~${spelling}`;
export const runTerm = (tag: number, run: string) => `${tag}+${run}`;
export const wholeValueTerm = (tag: number, joined: string) => `${tag}=${joined}`;
export const reversed = (text: string) => [...text].reverse().join('');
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
  };
}

/** It depends on the node's built-in fields alone, so users' data never makes it grow. */
export function mappingFor(attributeColumns: readonly string[]): estypes.MappingTypeMapping {
  const text = { type: 'text', analyzer: 'whitespace', norms: false } as const;
  return {
    dynamic: 'strict',
    _source: { enabled: false },
    properties: {
      ...Object.fromEntries(attributeColumns.map((column) => [column, { type: 'keyword' }])),
      [TOKENS]: text,
      [MARKS]: { ...text, index_options: 'docs' as const },
      [REVERSED]: { ...text, index_options: 'docs' as const },
      [DICTIONARY]: { ...text, index_options: 'docs' as const },
      [DIGEST]: { type: 'keyword', index: false },
    },
  };
}

const TERM_FIELDS = [TOKENS, MARKS, REVERSED, DICTIONARY] as const;
type Terms = Record<(typeof TERM_FIELDS)[number], Buffer>;

/**
 * The document's line in a bulk request. It is put together outside the heap, a value at a time. It has only the
 * `mapped` fields, of which an index from an earlier release has fewer.
 */
function bodyOf(
  { digest, values, attributes }: SearchDocument,
  mapped: ReadonlySet<string>,
  termsOf: (value: IndexedValue) => Terms,
): Buffer {
  if (digest === null) return Buffer.from('{}\n');
  const terms = values.map(termsOf);
  // A current index is left to refuse an attribute that it lacks, which would be a fault.
  const isCurrent = mapped.has(DICTIONARY);
  const others = Object.entries({ ...attributes, [DIGEST]: digest }).filter(
    ([name]) => isCurrent || mapped.has(name),
  );
  const parts: Buffer[] = [Buffer.from(JSON.stringify(Object.fromEntries(others)).slice(0, -2))];
  // Tokens hold no character that JSON escapes.
  for (const field of TERM_FIELDS.filter((name) => mapped.has(name))) {
    parts.push(Buffer.from(`","${field}":"`));
    for (const each of terms) parts.push(each[field]);
  }
  parts.push(Buffer.from('"}\n'));
  return Buffer.concat(parts);
}

/** Remembers the terms of short values, since product names recur in many orders. */
function rememberedTerms(): (value: IndexedValue) => Terms {
  const known = new Map<IndexedValue, Terms>();
  return (value) => {
    const terms = known.get(value) ?? termsOf(value);
    if (value.tokens.length <= REMEMBERED_LENGTH && known.size < REMEMBERED_VALUES) known.set(value, terms);
    return terms;
  };
}

function termsOf(value: IndexedValue): Terms {
  const { tag, tokens, joined, spellings, runs } = value;
  const list = tokens.split(' ');
  const terms = list.map((token) => tokenTerm(tag, token));
  const marks = list.slice(1).map((token, before) => `${terms[before]}${PAIR_JOINER}${token}`);
  terms.push(GAP);
  if (joined !== undefined) {
    marks.push(wholeValueTerm(tag, joined));
    if (list.length > 1) terms.push(tokenTerm(tag, joined), GAP);
  }
  if (spellings) for (const spelling of spellings.split(' ')) terms.push(spellingTerm(tag, spelling));
  if (runs) for (const run of runs.split(' ')) marks.push(runTerm(tag, run));
  const spaced = (words: string[]) => Buffer.from(words.length > 0 ? `${words.join(' ')} ` : '');
  return {
    [TOKENS]: spaced(terms),
    [MARKS]: spaced(marks),
    [REVERSED]: Buffer.from(reversedTermsOf(value)),
    [DICTIONARY]: spaced(
      dictionaryEntriesIn(`${tokens} ${joined ?? ''} ${spellings}`).map((word) => WORD_START + word),
    ),
  };
}

export const letterRunsIn = (word: string): string[] => word.match(/\D{3,}/g) ?? [];

function dictionaryEntriesIn(words: string): string[] {
  return [...new Set(words.split(' '))].flatMap((word) =>
    errorsAllowedIn(word) > 0 ? word : letterRunsIn(word),
  );
}

function reversedTermsOf({ tag, tokens, joined }: IndexedValue): string {
  if (joined === undefined) return '';
  const prefix = tokenTerm(tag, '');
  return `${prefix}${reversed(tokens === joined ? tokens : `${tokens} ${joined}`).replaceAll(' ', ` ${prefix}`)} `;
}

/** The bodies of the bulk requests that write the documents. Only a single document makes a large one. */
export function* bulkBodiesOf(
  documents: readonly SearchDocument[],
  version: number,
  mapped: ReadonlySet<string>,
): Generator<Buffer> {
  const termsOf = rememberedTerms();
  let lines: Buffer[] = [];
  let bytes = 0;
  for (const document of documents) {
    const body = bodyOf(document, mapped, termsOf);
    if (bytes > 0 && bytes + body.length > BYTES_PER_BULK) {
      yield Buffer.concat(lines);
      [lines, bytes] = [[], 0];
    }
    // A deleted document's version is forgotten after a minute, so a tombstone is indexed like any other.
    const action = { index: { _id: document.id, version, version_type: 'external_gte' } };
    lines.push(Buffer.from(`${JSON.stringify(action)}\n`), body);
    bytes += body.length;
  }
  if (bytes > 0) yield Buffer.concat(lines);
}
