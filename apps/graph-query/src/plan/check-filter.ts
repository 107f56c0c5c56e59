import { limitExceeded } from '#contracts';
import { FilterError, parseFilter, type Comparison, type Filter } from '#filter';
import type { GraphNode } from '#graph-model';
import { allOf, ALWAYS, anyOf, not, type Condition } from '#visibility';
import { errorAt, type Place } from '../request/errors.js';
import type { RequestedNavigation } from '../request/requested.js';
import { checkComparison } from './check-comparison.js';
import { demandPassage, findField, usableWhere } from './names.js';
import type { Planning } from './planning.js';

/** Parses a navigation's filter and checks it against the model and the caller's rights. */
export function checkFilter(
  planning: Planning,
  node: GraphNode,
  { filter, place }: RequestedNavigation,
): Condition {
  if (filter == null || (typeof filter === 'string' && filter.trim() === '')) return ALWAYS;
  const { limits, visibility } = planning;
  const placeOf = (column: number): Place =>
    typeof filter === 'string' ? { path: `${place}.filter`, column } : `${place}.filters[${column}]`;

  const check = (part: Filter): Condition => {
    if (part.kind === 'not') return not(check(part.operand));
    if (part.kind !== 'comparison') return (part.kind === 'and' ? allOf : anyOf)(part.operands.map(check));

    // A hidden value, and a missing or hidden related node, all count as null.
    const { onValue, onNull } = follow(node, part, 0);
    return onNull ? not(onValue) : onValue;
  };

  const follow = (
    from: GraphNode,
    comparison: Comparison,
    depth: number,
  ): ReturnType<typeof checkComparison> => {
    const where = placeOf(comparison.column);
    const [first = '', ...rest] = comparison.field.split('.');
    const edge = from.edges.get(first);
    if (edge?.cardinality !== 'single' || rest.length === 0) {
      const field = findField(visibility, from, comparison.field, where);
      const { onValue, onNull } = checkComparison(field, comparison, planning.now);
      return { onValue: allOf([usableWhere(visibility, from, field, where), onValue]), onNull };
    }

    if (depth >= limits.navigationDepth)
      throw limitExceeded('navigationDepth', limits, `The path in ${place}.filter`);
    const passage = demandPassage(visibility, from, edge, where);
    const { onValue, onNull } = follow(edge.target, { ...comparison, field: rest.join('.') }, depth + 1);
    return {
      onValue: allOf([passage.from, { kind: 'related', edge, condition: allOf([passage.to, onValue]) }]),
      onNull,
    };
  };

  try {
    if (typeof filter !== 'string') return check(filter);
    if (Buffer.byteLength(filter) > limits.filterBytes) {
      throw limitExceeded('filterBytes', limits, `The size in bytes of ${place}.filter`);
    }
    return check(parseFilter(filter, limits.filterDepth));
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
    if (error.isTooDeep) throw limitExceeded('filterDepth', limits, `The nesting depth of ${place}.filter`);
    throw errorAt('INVALID_FILTER', placeOf(error.column), error.message);
  }
}
