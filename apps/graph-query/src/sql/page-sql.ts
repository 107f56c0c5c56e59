import { fieldSql, indexedSql, naturalSql, SQL_TYPES } from '#graph-model';
import { beyondSql, orderSql, type Bound, type KeyColumn } from '#sql';
import { ALWAYS } from '#visibility';
import type { NavigationPlan, Position, SortKey } from '../plan/plan.js';
import type { AggregatedRows } from './aggregated-rows.js';
import { conditionSql } from './condition-sql.js';
import { aliasOf, type RowSelection } from './row-selection.js';

interface Range {
  after?: Bound;
  before?: Bound;
}

/** The name under which a page's rows carry their value of a sort key. */
export const keyColumn = (at: number) => `key${at}`;

/** Selects the first `count` rows from the page's start, in reading order, each with its sort keys. */
export function pageSql(selection: RowSelection, plan: NavigationPlan, count: number): string {
  const { ordering, paging } = plan;
  const alias = aliasOf(plan);
  const keys = ordering.keys.map((key) => ({ ...key, sql: keySql(selection, plan, key) }));
  const range = rangeOf(selection, plan);

  const columns = keys.map(({ sql }, at) => `${sql} as ${keyColumn(at)}`).join(', ');
  const select = (order: KeyColumn[], tests: string[]) =>
    `select ${alias}.*, ${columns} ${selection.rowsOf(plan, tests)} order by ${orderSql(order, paging.isBackward)} limit ${count}`;

  const [first, ...later] = keys;
  if (plan.edge || !first?.field?.custom || first.isNatural) return select(keys, rangeTests(keys, range));

  // Nulls sort last in both directions, which one index scan cannot give. So non-nulls and nulls are read separately.
  const asIndexed = [{ ...first, nullable: false }, ...later];
  const { after, before } = range;
  const halves: string[] = [];
  if (after?.[0] !== null) {
    const tests = rangeTests(asIndexed, { after, before: before?.[0] === null ? undefined : before });
    halves.push(select(asIndexed, [`${first.sql} is not null`, ...tests]));
  }
  const amongNulls = (bound?: Bound) => (bound?.[0] === null ? bound.slice(1) : undefined);
  if (!before || before[0] === null) {
    const tests = rangeTests(later, { after: amongNulls(after), before: amongNulls(before) });
    halves.push(select(asIndexed, [`${first.sql} is null`, ...tests]));
  }
  // If `after` lies past `before`, neither half applies, and the plain query gives the empty page.
  if (halves.length === 0) return select(keys, rangeTests(keys, range));
  const byColumn = keys.map((key, at) => ({ ...key, sql: keyColumn(at) }));
  return `(${halves.join(') union all (')}) ${halves.length > 1 ? `order by ${orderSql(byColumn, paging.isBackward)} limit ${count}` : ''}`;
}

/** The same page as `pageSql`, chosen among the aggregated rows. Only the page's own rows are then read whole. */
export function pageAmongSql(
  rows: AggregatedRows,
  selection: RowSelection,
  plan: NavigationPlan,
  count: number,
): string {
  const alias = aliasOf(plan);
  const id = rows.columnFor(`${alias}.id`);
  const keys = plan.ordering.keys.map((key) => {
    const sql = keySql(selection, plan, key);
    // A rank that all hits share stays a constant, which PostgreSQL leaves out of the sort.
    return { ...key, sql: !key.field && selection.hasOneRank(plan) ? sql : rows.columnFor(sql) };
  });
  const tests = ['true', ...rangeTests(keys, rangeOf(selection, plan))].join(' and ');
  const order = `order by ${orderSql(keys, plan.paging.isBackward)}`;
  const chosen = `select * from ${rows.name} where ${tests} ${order} limit ${count}`;
  const columns = keys.map(({ sql }, at) => `${sql} as ${keyColumn(at)}`).join(', ');
  return `select ${alias}.*, ${columns} from (${chosen}) chosen join ${plan.node.table} ${alias} on ${alias}.id = ${id} ${order}`;
}

/** Whether there is a node at or behind the cursor that the page starts from. */
export function hasNodesBehindSql(selection: RowSelection, plan: NavigationPlan): string {
  const side = plan.paging.isBackward ? 'before' : 'after';
  const position = plan.paging[side];
  if (!position) return 'false';
  const keys = plan.ordering.keys.map((key) => ({ ...key, sql: keySql(selection, plan, key) }));
  const isAhead = beyondSql(keys, boundOf(selection, plan, position), side);
  // If any node is behind the cursor, then the very first is.
  return `coalesce((select (${isAhead}) is not true ${selection.rowsOf(plan)}
    order by ${orderSql(keys, plan.paging.isBackward)} limit 1), false)`;
}

function boundOf({ parameters }: RowSelection, { ordering }: NavigationPlan, position: Position): Bound {
  return position.map((value, at) =>
    value === null ? null : parameters.add(value, SQL_TYPES[ordering.keys[at]!.type]),
  );
}

function rangeOf(selection: RowSelection, plan: NavigationPlan): Range {
  const [after, before] = [plan.paging.after, plan.paging.before].map(
    (each) => each && boundOf(selection, plan, each),
  );
  return { after, before };
}

function rangeTests(keys: KeyColumn[], { after, before }: Range): string[] {
  return [
    ...(after ? [beyondSql(keys, after, 'after')] : []),
    ...(before ? [beyondSql(keys, before, 'before')] : []),
  ];
}

function keySql(
  selection: RowSelection,
  plan: NavigationPlan,
  { field, usable, isNatural }: SortKey,
): string {
  if (!field) return selection.rankOf(plan);
  const stored = (field.custom ? indexedSql : fieldSql)(field, aliasOf(plan));
  const value = isNatural ? naturalSql(stored) : stored;
  if (usable === ALWAYS) return value;
  return `(case when ${conditionSql(usable, aliasOf(plan), selection.parameters)} then ${value} end)`;
}
