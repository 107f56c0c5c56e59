import { hash } from 'node:crypto';
import type { IndexedValue } from '../engine.js';

/**
 * An index is two tables. `values` holds each distinct value once, and a trigram index finds those that a
 * term fits. `documents` lists each node's values. Neither has a cap on size, positions or expansions.
 */
export function tablesOf(index: string) {
  return { documents: `search.${index}_documents`, values: `search.${index}_values` };
}

/** Hosted databases often have the extension in a schema that is not on the search path. */
export const TRIGRAM_SCHEMA = `select extnamespace::regnamespace as schema from pg_extension where extname = 'pg_trgm'`;

export function createStatement(
  index: string,
  attributeColumns: readonly string[],
  trigramSchema: string,
): string {
  const { documents, values } = tablesOf(index);
  const attributes = attributeColumns.filter((column) => column !== 'id');
  return `
    create table if not exists ${documents} (
      id uuid primary key, version bigint not null, digest text,
      ${attributes.map((column) => `${column} text collate "C",`).join(' ')}
      value_ids bigint[] not null
    );
    create index if not exists ${index}_by_value on ${documents} using gin (value_ids);
    create index if not exists ${index}_by_age on ${documents} (created_at, id) where digest is not null;
    create table if not exists ${values} (
      id bigint primary key, tag integer not null, tokens text collate "C" not null, joined text collate "C"
    );
    create index if not exists ${index}_by_trigram on ${values} using gin (tokens ${trigramSchema}.gin_trgm_ops);
    create index if not exists ${index}_by_joined on ${values} (joined) where joined is not null`;
}

/** Searches scan a GIN index's pending list, so each write flushes that list. */
export function mergeStatement(index: string): string {
  return `select gin_clean_pending_list('search.${index}_by_value'),
                 gin_clean_pending_list('search.${index}_by_trigram')`;
}

/** Each token stands between spaces. A second space keeps the joined token from matching as the next word. */
export function tokenText({ tokens, joined }: IndexedValue): string {
  return ` ${tokens} ${joined !== undefined && tokens.includes(' ') ? ` ${joined} ` : ''}`;
}

/** The hash includes the index's random name, so nobody can craft two values with the same id. */
export function valueIdOf(index: string, { key }: IndexedValue): string {
  return BigInt.asIntN(64, BigInt(`0x${hash('sha256', `${index} ${key}`).slice(0, 16)}`)).toString();
}
