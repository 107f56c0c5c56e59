import { filterText } from '#client';
import type { ReadOrder } from '../grouping/imported-order.js';
import { splitBySize } from './split-by-size.js';

/** Half of the server's default limit on a filter. */
const FILTER_BYTES = 8 * 1024;

/** Filters that together pick the stored orders with these orders' numbers. */
export function numberFilters(reads: ReadOrder[]): string[] {
  const literals = reads.map(({ order }) => filterText(order.orderNumber));
  return splitBySize(literals, FILTER_BYTES).map((list) => `orderNumber in [${list.join(',')}]`);
}
