import { namesIn, type Layout } from '../layouts/layout.js';
import { MONEY_TARGETS, ORDER_DYNAMIC, TOTAL_TARGETS } from '../targets/targets.js';
import type { Assignments } from './assignments.js';

/** The columns of these targets are also kept in the order's `dynamic`, since shops have more states than Ordna. */
const STATE_TARGETS = ['orderState', 'cancelledAt', 'paidAt'];

/** Gives the layout's columns to the targets that no flag has taken. */
export function followLayout(assignments: Assignments, layout: Layout, spreadColumns: number[]): void {
  const { index, headers, sources, explained, consumed, used } = assignments;
  // Skip money columns that a flag has mapped, or they would count twice. A unit price cannot: a line total wins.
  const flagged = [...sources].flatMap(([target, { columns }]) =>
    MONEY_TARGETS.includes(target) && target !== 'unitPrice' ? columns : [],
  );
  for (const [target, declared] of Object.entries(layout.columns)) {
    const isTotal = TOTAL_TARGETS.includes(target);
    const takesAll = typeof declared === 'object' && 'all' in declared;
    const columns = namesIn(declared)
      .flatMap((name) => index.find(name).slice(0, 1))
      .filter((at) => isTotal || !flagged.includes(at));
    for (const at of columns) explained.add(at);
    // A total that is the sum of several columns needs all of them.
    const needed = isTotal && takesAll ? namesIn(declared).length : 1;
    if (columns.length < needed || !assignments.isFree(target)) continue;
    assignments.assign(target, { columns, takesAll, origin: 'layout' });
    const ownWord = ORDER_DYNAMIC + headers[columns[0]!];
    if (STATE_TARGETS.includes(target) && !layout.verbatim && assignments.isFree(ownWord)) {
      assignments.assign(ownWord, { columns: columns.slice(0, 1), origin: 'layout' });
    }
  }
  const placesOf = (patterns: string[]) => patterns.flatMap((pattern) => index.matching(pattern));
  for (const at of placesOf(layout.optional)) consumed.delete(at);
  for (const at of placesOf(layout.keep)) explained.add(at);
  for (const at of [...placesOf(layout.drop), ...spreadColumns]) consumed.add(at);
  for (const at of [...explained, ...consumed]) used.add(at);
}
