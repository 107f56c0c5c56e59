import { ApiError, type ListQuery, type PageInfo } from '#contracts';
import type { Database, Sql } from '#database';
import { beyondSql, orderSql } from '#sql';
import { foldText } from '../storage/comparison-keys.js';
import { Conditions } from './conditions.js';
import {
  cursorOf,
  orderingOf,
  parseCursor,
  type Ordering,
  type RowPosition,
  type SortKey,
} from './ordering.js';

export interface ListSource {
  columns: string;
  from: string;
  id: { sql: string; pattern: RegExp };
  /** The columns that `search` looks in. Their text must be folded as by `foldText`. */
  searched: string[];
  sortKeys: Record<string, SortKey>;
}

export interface Page<Row> {
  rows: Row[];
  info: PageInfo;
}

export interface Selection {
  /** Narrows the list to what the caller may see at all. */
  addVisibility?(where: Conditions): void;
  addFilters(where: Conditions): void;
}

/** Pages by keyset in either direction. Nulls come last, and the id breaks ties. */
export function readPage<Row>(
  database: Database,
  source: ListSource,
  selection: Selection,
  query: ListQuery,
): Promise<Page<Row>> {
  if (query.after && query.before) throw new ApiError('INVALID_REQUEST', 'Give after or before, not both');
  const ordering = orderingOf(query, source.sortKeys);
  const isBackward = Boolean(query.before);
  const cursor = query.after || query.before;
  const where = new Conditions();
  selection.addVisibility?.(where);
  selection.addFilters(where);
  if (query.search?.trim()) {
    const isFound = (text: string) => source.searched.map((column) => `strpos(${column}, ${text}) > 0`);
    where.add((text) => isFound(text).join(' or '), foldText(query.search.trim()));
  }
  const { parameters } = where;
  const keys = [
    { sql: ordering.key.sql, descending: ordering.isDescending, nullable: true },
    { sql: source.id.sql, descending: ordering.isDescending, nullable: false },
  ];
  const beyond = ({ sortValue, rowId }: RowPosition) => {
    const value = sortValue === null ? null : parameters.add(sortValue, ordering.key.type);
    return beyondSql(keys, [value, parameters.add(rowId)], isBackward ? 'before' : 'after');
  };

  return database.transaction(async (sql) => {
    const start = cursor ? await locate(sql, source, selection, ordering, cursor) : undefined;
    const isAhead = start ? beyond(start) : 'true';
    const rows = await sql.query<Row & RowPosition>(
      `select ${source.columns}, ${positionColumns(source, ordering)} from ${source.from}
        where ${String(where)} and (${isAhead})
        order by ${orderSql(keys, isBackward)} limit ${query.limit}`,
      parameters.values,
    );
    const [counts] = await sql.query<{ total: number; ahead: number }>(
      `select count(*)::int as total, (count(*) filter (where ${isAhead}))::int as ahead
         from ${source.from} where ${String(where)}`,
      parameters.values,
    );
    if (isBackward) rows.reverse();
    return { rows, info: pageInfoOf(rows, ordering, isBackward, counts!) };
  }, 'isolation level repeatable read read only');
}

function positionColumns(source: ListSource, { key }: Ordering): string {
  return `${key.sql} as "sortValue", ${source.id.sql} as "rowId"`;
}

/** Finds where a page starts. `cursor` is either an encoded cursor or the id of a row. */
async function locate(
  sql: Sql,
  source: ListSource,
  selection: Selection,
  ordering: Ordering,
  cursor: string,
) {
  let position = parseCursor(ordering, cursor, source.id.pattern);
  if (source.id.pattern.test(cursor)) {
    const where = new Conditions();
    selection.addVisibility?.(where);
    where.add((id) => `${source.id.sql} = ${id}`, cursor);
    const statement = `select ${positionColumns(source, ordering)} from ${source.from} where ${String(where)}`;
    [position] = await sql.query<RowPosition>(statement, where.parameters.values);
  }
  if (!position) throw new ApiError('INVALID_CURSOR', 'The cursor is not one of this list in this order');
  return position;
}

function pageInfoOf(
  rows: RowPosition[],
  ordering: Ordering,
  isBackward: boolean,
  { total, ahead }: { total: number; ahead: number },
): PageInfo {
  const [firstCursor = null, lastCursor = null] = [rows[0], rows.at(-1)].map(
    (row) => row && cursorOf(ordering, row),
  );
  const [hasMore, hasPassed] = [ahead > rows.length, total > ahead];
  return {
    totalCount: total,
    hasMore,
    nextCursor: (isBackward ? hasPassed : hasMore) ? lastCursor : null,
    prevCursor: (isBackward ? hasMore : hasPassed) ? firstCursor : null,
    firstCursor,
    lastCursor,
  };
}
