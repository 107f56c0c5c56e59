import type { ReadStatement } from '#database';
import type { EnginePage } from '../engine.js';
import type { AttributeFilter } from '../search-request.js';
import { hitsJson, type SearchSql } from './search-sql.js';

/**
 * Finds every hit through the index on documents' values. They come as one row for each rank, which is
 * faster to read than one for each hit.
 */
export function probeAll(sql: SearchSql, limit?: number): ReadStatement {
  const ids = namedIds(sql.query.filter);
  const hits = ids
    ? sql.hitsAmong(`select * from ${sql.documents} where id = any(${sql.parameters.add(ids)}) offset 0`)
    : sql.probedHits('id');
  const first =
    limit === undefined ? hits : `select * from (${hits}) hits limit ${sql.parameters.add(limit)}`;
  return sql.statement(`select rank, string_agg(id::text, ',') as ids from (${first}) hits group by rank`);
}

export function probePage(
  sql: SearchSql,
  { sort, nullsFirst, after, limit, count }: EnginePage,
): ReadStatement {
  const keys = sort.map(({ column = 'rank', descending }) => ({ column, descending }));
  const nulls = nullsFirst ? 'nulls first' : 'nulls last';
  const order = keys
    .map(({ column, descending }) => `${column} ${descending ? 'desc' : 'asc'} ${nulls}`)
    .join();
  const isBeyond = (after ?? []).reduceRight(
    (onTie, value, key) => {
      const { column, descending } = keys[key]!;
      if (value === null) return `case when ${column} is null then ${onTie} else ${nullsFirst} end`;
      const bound = sql.parameters.add(value);
      return `case when ${column} = ${bound} then ${onTie}
                   else coalesce(${column} ${descending ? '<' : '>'} ${bound}, ${!nullsFirst}) end`;
    },
    String(after === undefined),
  );
  const page = `select * from hits where ${isBeyond} order by ${order} limit ${sql.parameters.add(limit)}`;
  const columns = new Set(['id', ...sort.flatMap(({ column }) => column ?? [])]);
  const total = count ? ', (select count(*)::int from hits) as total' : '';
  return sql.statement(
    `select ${hitsJson(page, order)} as hits${total}`,
    `hits as (${sql.probedHits([...columns].join())})`,
  );
}

/** The ids that a filter confines the hits to, if it does. */
function namedIds(filter: AttributeFilter): readonly string[] | undefined {
  if (filter.kind === 'and') return filter.operands.map(namedIds).find((ids) => ids !== undefined);
  return filter.kind === 'in' && filter.field.column === 'id' ? filter.values : undefined;
}
