import type { Field } from '#graph-model';
import { canPushField, canPushFilter, fieldsIn, type AttributeFilter, type SortKey } from '#search-engine';
import { ALWAYS, conjunctsOf, type Condition } from '#visibility';
import type { NavigationPlan } from '../plan/plan.js';

export interface PushedCondition {
  /** Every node that meets the condition passes all of these. */
  filters: AttributeFilter[];
  /** The filters are equivalent to the condition: no part was left out. */
  isWhole: boolean;
}

/** Whether the live index holds a field. */
export type HeldTest = (field: Field) => boolean;

/** As much of a navigation's filter and access as the engine can test. */
export function pushCondition({ node, condition }: NavigationPlan, isHeld: HeldTest): PushedCondition {
  const parts = conjunctsOf(condition).map((part) => {
    const filter = translate(part);
    return filter && canPushFilter(node, filter) && fieldsIn(filter).every(isHeld) ? filter : undefined;
  });
  const filters = parts.filter((filter) => filter !== undefined);
  return { filters, isWhole: filters.length === parts.length };
}

/** The ordering in the engine's terms, if the engine can do the navigation's paging at all. */
export function pushOrdering(
  { node, edge, ordering, paging, aggregates, connection }: NavigationPlan,
  isHeld: HeldTest,
): SortKey[] | undefined {
  // Aggregates cover every hit, so one page is not enough for them.
  if (aggregates.length > 0) return undefined;
  if (edge) return undefined;
  // The engine's page starts at its cursor, and tells nothing of the hits behind that.
  const [start, end] = paging.isBackward ? [paging.before, paging.after] : [paging.after, paging.before];
  const behind = paging.isBackward ? 'hasNextPage' : 'hasPreviousPage';
  const looksBehind = connection.some(
    (part) => part.kind === 'pageInfo' && part.members.some(({ kind }) => kind === behind),
  );
  if (end || (start && looksBehind)) return undefined;
  const isPushable = ordering.keys.every(
    ({ field, usable, isNatural }) =>
      usable === ALWAYS && !isNatural && (!field || (canPushField(node, field) && isHeld(field))),
  );
  return isPushable
    ? ordering.keys.map(({ field, descending }) => ({ by: field ?? 'rank', descending }))
    : undefined;
}

function translate(condition: Condition): AttributeFilter | undefined {
  switch (condition.kind) {
    case 'and':
    case 'or': {
      const operands = condition.operands.map(translate);
      return operands.every((operand) => operand !== undefined)
        ? { kind: condition.kind, operands }
        : undefined;
    }
    case 'not': {
      const operand = translate(condition.operand);
      return operand && { kind: 'not', operand };
    }
    case 'isNull':
      return { kind: 'null', field: condition.field };
    case '==':
      return { kind: 'in', field: condition.field, values: [condition.value] };
    case 'in':
    case 'anyof':
      return { kind: 'in', field: condition.field, values: condition.values };
    case 'allof': {
      const { field, values } = condition;
      return { kind: 'and', operands: values.map((value) => ({ kind: 'in', field, values: [value] })) };
    }
    case '<':
    case '<=':
    case '>':
    case '>=':
      return { kind: 'compare', field: condition.field, operator: condition.kind, value: condition.value };
    default:
      return undefined;
  }
}
