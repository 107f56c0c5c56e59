import { isArrayType, type Field } from '#graph-model';
import { hasUnspacedScript } from '#phrase';
import { hash } from 'node:crypto';
import { attributeNameOf } from '../attributes.js';
import type { IndexedValue } from '../engine.js';

/**
 * An index is three tables. `values` holds each distinct value once, and a trigram index finds those that a
 * term fits. `documents` lists each node's values. `dictionary` has the words that a mistyped term can find. None has
 * a cap on size, positions or expansions.
 */
export function tablesOf(index: string) {
  return {
    documents: `search.${index}_documents`,
    values: `search.${index}_values`,
    dictionary: `search.${index}_dictionary`,
  };
}

/** Hosted databases often have the extension in a schema that is not on the search path. */
export const TRIGRAM_SCHEMA = `select extnamespace::regnamespace as schema from pg_extension where extname = 'pg_trgm'`;

export function createStatement(index: string, attributes: readonly Field[], trigramSchema: string): string {
  const { documents, values, dictionary } = tablesOf(index);
  const columns = attributes
    .filter(({ column }) => column !== 'id')
    .map((field) => `${attributeNameOf(field)} text${isArrayType(field.type) ? '[]' : ''} collate "C",`);
  return `
    create table if not exists ${documents} (
      id uuid primary key, version bigint not null, digest text,
      ${columns.join(' ')}
      value_ids bigint[] not null
    );
    create index if not exists ${index}_by_value on ${documents} using gin (value_ids);
    create index if not exists ${index}_by_age on ${documents} (created_at, id) where digest is not null;
    create table if not exists ${values} (
      id bigint primary key, tag integer not null, tokens text collate "C" not null, joined text collate "C",
      spellings text collate "C", keys text[] collate "C"
    );
    create index if not exists ${index}_by_trigram on ${values} using gin (tokens ${trigramSchema}.gin_trgm_ops);
    create index if not exists ${index}_by_joined on ${values} (joined) where joined is not null;
    create index if not exists ${index}_by_spelling on ${values} using gin (spellings ${trigramSchema}.gin_trgm_ops)
      where spellings is not null;
    create index if not exists ${index}_by_key on ${values} using gin (keys) where keys is not null;
    create table if not exists ${dictionary} (
      word text collate "C" primary key, size integer not null, letters integer not null, uses integer not null
    );
    create index if not exists ${index}_by_size on ${dictionary} (size)`;
}

/** Searches scan a GIN index's pending list, so each write flushes that list. */
export function mergeStatement(index: string): string {
  const names = ['value', 'trigram', 'spelling', 'key'].map(
    (by) => `to_regclass('search.${index}_by_${by}')`,
  );
  return `select ${names.map((name) => `gin_clean_pending_list(${name})`).join()}`;
}

/** An index from an earlier release has neither the column `keys` nor a dictionary. */
export const hasKeysSql = (index: string) => `to_regclass('search.${index}_by_key') is not null`;

/** The only key of a long value. Its tokens are scanned instead, which spares the index a key for each. */
export const LONG_VALUE = '*';
const MAX_KEYED_LENGTH = 4000;

export const runKey = (run: string) => `+${run}`;

/** The texts that a value is found by whole: its tokens, their pairs, its other spellings and its runs. */
export function keysOf({ tokens, joined, spellings, runs }: IndexedValue): string[] | undefined {
  const list = tokens.length > MAX_KEYED_LENGTH ? [] : tokens.split(' ');
  const pairs = list.slice(1).map((token, before) => `${list[before]} ${token}`);
  const keys = new Set([
    // The index on `joined` finds a keyword of one token.
    ...(list.length === 0 ? [LONG_VALUE] : tokens === joined ? [] : list),
    ...pairs.filter((pair) => !hasUnspacedScript(pair)),
    ...(spellings ? spellings.split(' ') : []),
    ...(runs ? runs.split(' ').map(runKey) : []),
  ]);
  return keys.size > 0 ? [...keys] : undefined;
}

/** Each token stands between spaces. A second space keeps the joined token from matching as the next word. */
export function tokenText({ tokens, joined }: IndexedValue): string {
  return ` ${tokens} ${joined !== undefined && tokens.includes(' ') ? ` ${joined} ` : ''}`;
}

/** The hash includes the index's random name, so nobody can craft two values with the same id. */
export function valueIdOf(index: string, { key }: IndexedValue): string {
  return BigInt.asIntN(64, BigInt(`0x${hash('sha256', `${index} ${key}`).slice(0, 16)}`)).toString();
}
