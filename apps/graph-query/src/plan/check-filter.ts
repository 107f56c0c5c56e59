import { limitExceeded } from '#contracts';
import { FilterError, parseFilter, type Filter } from '#filter';
import type { GraphNode } from '#graph-model';
import { allOf, ALWAYS, anyOf, not, type Condition } from '#visibility';
import { errorAt, type Place } from '../request/errors.js';
import type { RequestedNavigation } from '../request/requested.js';
import { checkComparison } from './check-comparison.js';
import { readsClock } from './check-during.js';
import { followPath } from './follow-path.js';
import { findField, usableWhere } from './names.js';
import type { Planning } from './planning.js';
import type { TimeZone } from './time-zone.js';

/** Parses a navigation's filter and checks it against the model and the caller's rights. */
export function checkFilter(
  planning: Planning,
  node: GraphNode,
  zone: TimeZone,
  { filter, place }: RequestedNavigation,
): Condition {
  if (filter == null || (typeof filter === 'string' && filter.trim() === '')) return ALWAYS;
  const { limits, visibility } = planning;
  const placeOf = (column: number): Place =>
    typeof filter === 'string' ? { path: `${place}.filter`, column } : `${place}.filters[${column}]`;

  const check = (part: Filter): Condition => {
    if (part.kind === 'not') return not(check(part.operand));
    if (part.kind !== 'comparison') return (part.kind === 'and' ? allOf : anyOf)(part.operands.map(check));

    const where = placeOf(part.column);
    const { steps, node: holder, name } = followPath(planning, node, part.field, where);
    const field = findField(visibility, holder, name, where);
    const { onValue, onNull } = checkComparison(field, part, { now: planning.now, zone });
    if (readsClock(part)) planning.clockReadAt ??= where;
    const onPath = steps.reduceRight(
      (inner, { edge, from, to }) => allOf([from, { kind: 'related', edge, condition: allOf([to, inner]) }]),
      allOf([usableWhere(visibility, holder, field, where), onValue]),
    );
    // A hidden value, and a missing or hidden related node, all count as null.
    return onNull ? not(onPath) : onPath;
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
