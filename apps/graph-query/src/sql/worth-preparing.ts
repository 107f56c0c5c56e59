import { ALWAYS, conjunctsOf, leavesOf, type Condition } from '#visibility';
import type { Hits, NavigationPlan } from '../plan/plan.js';
import { looksUpHits } from './row-selection.js';

const LONG_LIST_OF_HITS = 200;

/**
 * PostgreSQL soon gives a prepared statement one plan for all values. That saves a millisecond, and costs seconds where
 * the best plan depends on the values: a common tag is best found among the newest rows, and a rare one in its index.
 */
export function isWorthPreparing(roots: NavigationPlan[], hits: ReadonlyMap<NavigationPlan, Hits>): boolean {
  return (
    roots.every((root) => hits.has(root) || root.listedIds || hasOneGoodPlan(root)) &&
    [...hits].every(([plan, { ranked }]) => looksUpHits(plan) || ranked.length < LONG_LIST_OF_HITS)
  );
}

function hasOneGoodPlan({ condition, ordering, children }: NavigationPlan): boolean {
  if (children.some(({ isRequired }) => isRequired)) return false;
  if (condition === ALWAYS) return true;
  const others = conjunctsOf(condition).filter(({ kind }) => kind !== '==');
  return ordering.keys[0]?.field?.name === 'createdAt' && !others.flatMap(leavesOf).some(offersAnotherIndex);
}

function offersAnotherIndex(test: Condition): boolean {
  if (test.kind === 'related') return leavesOf(test.condition).some(offersAnotherIndex);
  return 'field' in test && (test.field.isIndexed === true || test.field.custom !== undefined);
}
