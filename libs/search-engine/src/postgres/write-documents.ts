import { lock, type Sql } from '#database';
import type { IndexedValue, SearchDocument } from '../engine.js';
import { updateDictionary, type ValueText } from './dictionary.js';
import { hasKeysSql, keysOf, mergeStatement, tablesOf, tokenText, valueIdOf } from './layout.js';

interface StoredDocument {
  id: string;
  version: string;
  value_ids: string[];
}

function distinctValuesOf(documents: readonly SearchDocument[]): Set<IndexedValue> {
  const distinct = new Set<IndexedValue>();
  for (const { values } of documents) for (const value of values) distinct.add(value);
  return distinct;
}

/** Runs in a transaction. */
export async function writeDocuments(
  sql: Sql,
  index: string,
  given: readonly SearchDocument[],
  version: number,
): Promise<void> {
  const { documents, values } = tablesOf(index);
  const valueIds = new Map<IndexedValue, string>();
  for (const value of distinctValuesOf(given)) valueIds.set(value, valueIdOf(index, value));

  // One writer at a time, or one could delete a value as unused while another starts to use it.
  await lock(sql, `search.${index}_documents`);
  const stored = await sql.query<StoredDocument>(
    `select id, version, value_ids from ${documents} where id = any($1)`,
    [given.map(({ id }) => id)],
  );
  const replaced = stored.filter((row) => Number(row.version) <= version);
  const newer = new Set(stored.filter((row) => Number(row.version) > version).map(({ id }) => id));
  const written = given.filter(({ id }) => !newer.has(id));

  if (replaced.length > 0) {
    await sql.query(`delete from ${documents} where id = any($1)`, [replaced.map(({ id }) => id)]);
  }
  const rows = written.map(({ id, digest, attributes, values: own }) => ({
    ...attributes,
    id,
    version,
    digest,
    value_ids: `{${own.map((value) => valueIds.get(value)).join()}}`,
  }));
  const used = [...(newer.size === 0 ? valueIds.keys() : distinctValuesOf(written))];
  const usedById = new Map(used.map((value) => [valueIds.get(value)!, value]));
  // Most values, such as product names, are there already.
  const missing = await sql.query<{ id: string }>(
    `select unnest($1::bigint[]) as id except select id from ${values} where id = any($1)`,
    [[...usedById.keys()]],
  );
  const added = missing.map(({ id }) => valueRowOf(id, usedById.get(id)!));
  // The connection has the time limit of a search, which a large document would exceed at every attempt.
  await sql.query('set local statement_timeout = 0');
  await sql.query(
    `with added as (insert into ${documents} select * from json_populate_recordset(null::${documents}, $1))
     insert into ${values} select * from json_populate_recordset(null::${values}, $2)`,
    [JSON.stringify(rows), JSON.stringify(added)],
  );
  const [layout] = await sql.query(`${mergeStatement(index)}, ${hasKeysSql(index)} as has_keys`);

  const dropped = new Set(replaced.flatMap((row) => row.value_ids)).difference(usedById);
  const removed = dropped.size > 0 ? await removeUnused(sql, index, [...dropped]) : [];
  if (layout?.has_keys) await updateDictionary(sql, index, added, removed);
}

function valueRowOf(id: string, value: IndexedValue) {
  const { tag, joined, spellings } = value;
  return {
    id,
    tag,
    tokens: tokenText(value),
    joined,
    spellings: spellings ? ` ${spellings} ` : null,
    keys: keysOf(value),
  };
}

function removeUnused(sql: Sql, index: string, valueIds: string[]): Promise<ValueText[]> {
  const { documents, values } = tablesOf(index);
  return sql.query<ValueText>(
    `delete from ${values} value where id = any($1)
        and not exists (select from ${documents} where value_ids @> array[value.id] offset 0)
     returning *`,
    [valueIds],
  );
}
