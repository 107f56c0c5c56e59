import type { GraphNode } from '#graph-model';
import { canPushField, canPushFilter, type AttributeFilter, type SortKey } from '#search-engine';
import { ALWAYS, type Condition } from '#visibility';
import type { NavigationPlan } from '../plan/plan.js';

export interface PushedCondition {
  /** Every node that meets the condition passes all of these. */
  filters: AttributeFilter[];
  /** The filters are equivalent to the condition: no part was left out. */
  isWhole: boolean;
}

/** As much of a navigation's filter and access as the engine can test. */
export function pushCondition({ node, condition }: NavigationPlan): PushedCondition {
  const parts = conjunctsOf(condition).map((part) => pushable(node, part));
  const filters = parts.filter((filter) => filter !== undefined);
  return { filters, isWhole: filters.length === parts.length };
}

/** The ordering in the engine's terms, if the engine can do the navigation's paging at all. */
export function pushOrdering({
  node,
  edge,
  ordering,
  paging,
  children,
  aggregates,
  connection,
}: NavigationPlan): SortKey[] | undefined {
  // Aggregates cover every hit, so one page is not enough for them.
  if (aggregates.length > 0) return undefined;
  if (edge || children.some(({ isRequired }) => isRequired)) return undefined;
  // The engine's page starts at its cursor, and tells nothing of the hits behind that.
  const [start, end] = paging.isBackward ? [paging.before, paging.after] : [paging.after, paging.before];
  const behind = paging.isBackward ? 'hasNextPage' : 'hasPreviousPage';
  const looksBehind = connection.some(
    (part) => part.kind === 'pageInfo' && part.members.some(({ kind }) => kind === behind),
  );
  if (end || (start && looksBehind)) return undefined;
  const isPushable = ordering.keys.every(
    ({ field, usable, isNatural }) =>
      usable === ALWAYS && !isNatural && (!field || canPushField(node, field)),
  );
  return isPushable
    ? ordering.keys.map(({ field, descending }) => ({ by: field ?? 'rank', descending }))
    : undefined;
}

function conjunctsOf(condition: Condition): Condition[] {
  return condition.kind === 'and' ? condition.operands.flatMap(conjunctsOf) : [condition];
}

function pushable(node: GraphNode, condition: Condition): AttributeFilter | undefined {
  const filter = translate(condition);
  return filter && canPushFilter(node, filter) ? filter : undefined;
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
      return { kind: 'in', field: condition.field, values: condition.values };
    case '<':
    case '<=':
    case '>':
    case '>=':
      return { kind: 'compare', field: condition.field, operator: condition.kind, value: condition.value };
    default:
      return undefined;
  }
}
