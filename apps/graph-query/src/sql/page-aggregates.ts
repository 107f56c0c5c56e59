import type { NavigationPlan } from '../plan/plan.js';
import type { AggregatedRows } from './aggregated-rows.js';
import { keyColumn, pageAmongSql, pageSql } from './page-sql.js';
import { aliasOf, type RowSelection } from './row-selection.js';

/** How a connection's parts are aggregated from the rows of its page. */
export interface PageAggregates {
  rows: string;
  /** The page's nodes in order, separated by commas. */
  joined(node: string): string;
  hasMore(): string;
  isEmpty: string;
  /** The sort keys of the first or last node. */
  keysAt(end: 'first' | 'last'): string[];
}

export function pageAggregates(
  selection: RowSelection,
  plan: NavigationPlan,
  aggregated?: AggregatedRows,
): PageAggregates {
  if (isInCreationOrder(plan)) return ofParts(selection, plan);
  const count = plan.paging.limit + 1;
  // A long list of hits is costly to plan for and to look up, so the page shares that work with the aggregates.
  const page =
    aggregated && plan.search && !plan.edge
      ? pageAmongSql(aggregated, selection, plan, count)
      : pageSql(selection, plan, count);
  return readingAhead(page, plan);
}

/** Whether the only sort key is a part's ordinal among its siblings. */
export function isInCreationOrder({ edge, ordering }: NavigationPlan): boolean {
  return edge?.creationOrder !== undefined && ordering.keys[0]?.field === edge.creationOrder;
}

/** `page` has one row more than the limit, to learn `hasMore`. Nothing is built for that row. */
function readingAhead(page: string, plan: NavigationPlan): PageAggregates {
  const { limit, isBackward } = plan.paging;
  const alias = aliasOf(plan);
  const size = `least(count(*), ${limit})`;
  return {
    rows: `select *, row_number() over () as place from (${page}) page`,
    joined: (node) =>
      `string_agg(${node}, ','${isBackward ? ` order by ${alias}.place desc` : ''}) filter (where ${alias}.place <= ${limit})`,
    hasMore: () => `count(*) > ${limit}`,
    isEmpty: `${size} = 0`,
    keysAt: (end) =>
      plan.ordering.keys.map(
        (_, at) => `(array_agg(${alias}.${keyColumn(at)}))[${(end === 'first') === isBackward ? size : 1}]`,
      ),
  };
}

/**
 * The fast path for a node's parts in creation order, the most common connection. Their single sort key needs no row
 * numbers or arrays, and `hasMore` needs a second lookup only for a full page.
 */
function ofParts(selection: RowSelection, plan: NavigationPlan): PageAggregates {
  const { limit, isBackward } = plan.paging;
  const key = `${aliasOf(plan)}.${keyColumn(0)}`;
  return {
    rows: pageSql(selection, plan, limit),
    joined: (node) => `string_agg(${node}, ','${isBackward ? ` order by ${key}` : ''})`,
    hasMore: () => `count(*) = ${limit} and exists (${pageSql(selection, plan, 1)} offset ${limit})`,
    isEmpty: 'count(*) = 0',
    keysAt: (end) => [`${end === 'first' ? 'min' : 'max'}(${key})`],
  };
}
