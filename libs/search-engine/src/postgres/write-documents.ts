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
  const usedIds = new Set(used.map((value) => valueIds.get(value)));
  const valueRows = used.map((value) => ({
    id: valueIds.get(value),
    tag: value.tag,
    tokens: tokenText(value),
    joined: value.joined,
    spellings: value.spellings ? ` ${value.spellings} ` : undefined,
    keys: keysOf(value),
  }));
  // The connection has the time limit of a search, which a large document would exceed at every attempt.
  await sql.query('set local statement_timeout = 0');
  const added = await sql.query<{ id: string }>(
    `with added as (insert into ${documents} select * from json_populate_recordset(null::${documents}, $1))
     insert into ${values} select * from json_populate_recordset(null::${values}, $2) on conflict do nothing
     returning id`,
    [JSON.stringify(rows), JSON.stringify(valueRows)],
  );
  const [layout] = await sql.query(`${mergeStatement(index)}, ${hasKeysSql(index)} as has_keys`);

  const dropped = new Set(replaced.flatMap((row) => row.value_ids)).difference(usedIds);
  const removed = dropped.size > 0 ? await removeUnused(sql, index, [...dropped]) : [];
  if (!layout?.has_keys) return;
  const addedIds = new Set(added.map(({ id }) => id));
  await updateDictionary(
    sql,
    index,
    valueRows.filter(({ id }) => addedIds.has(id!)),
    removed,
  );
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
