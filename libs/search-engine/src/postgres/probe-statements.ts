import type { ReadStatement } from '#database';
import type { EnginePage } from '../engine.js';
import type { AttributeFilter } from '../search-request.js';
import { FEWEST_VALUES, hitsJson, type SearchSql } from './search-sql.js';

/** Finds every hit through the index on documents' values. Its time grows with their number. */
export function probeAll(sql: SearchSql): ReadStatement {
  const ids = namedIds(sql.query.filter);
  const hits = ids
    ? sql.hitsAmong(`select * from ${sql.documents} where id = any(${sql.parameters.add(ids)}) offset 0`)
    : probedHits(sql, []);
  return sql.statement(`select id, rank from (${hits}) hits`);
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
  const sortColumns = sort.flatMap(({ column }) => column ?? []);
  const total = count ? ', (select count(*)::int from hits) as total' : '';
  return sql.statement(
    `select ${hitsJson(page, order)} as hits${total}`,
    `hits as (${probedHits(sql, sortColumns)})`,
  );
}

function probedHits(sql: SearchSql, sortColumns: string[]): string {
  const columns = [...new Set(['id', ...sortColumns])].join();
  const select = (holding: (test: string) => string) => {
    const has = (test: string) => `(id in (select id from (${holding(test)}) held)) is true`;
    const hasOtherTerms = sql.query.phrase.terms.slice(1).map((_, at) => has(`term = ${at + 1}`));
    return `select ${columns}, ${sql.rank(has)} as rank from (${holding('term = 0')}) document
             where ${[sql.filter, ...hasOtherTerms].join(' and ')}`;
  };
  const plain = select((test) => sql.holding(test));
  if (sql.query.phrase.terms.length === 1) return plain;
  // The rarest term's values narrow every index lookup, so a rare word makes a common one cheap.
  const narrowed = select((test) => sql.holding(test, FEWEST_VALUES));
  return `${plain} and ${FEWEST_VALUES} is null union all ${narrowed} and ${FEWEST_VALUES} is not null`;
}

/** The ids that a filter confines the hits to, if it does. */
function namedIds(filter: AttributeFilter): readonly string[] | undefined {
  if (filter.kind === 'and') return filter.operands.map(namedIds).find((ids) => ids !== undefined);
  return filter.kind === 'in' && filter.field.column === 'id' ? filter.values : undefined;
}
