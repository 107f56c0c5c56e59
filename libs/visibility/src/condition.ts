import type { Edge, Field } from '#graph-model';

/**
 * A checked test of one node, from a filter or from grants. Values are in their type's canonical text.
 * Logic is two-valued: on a null, only `isNull` holds.
 */
export type Condition =
  | { kind: 'and' | 'or'; operands: Condition[] }
  | { kind: 'not'; operand: Condition }
  | { kind: 'isNull'; field: Field }
  | { kind: '==' | '<' | '<=' | '>' | '>='; field: Field; value: string }
  | { kind: 'contains' | 'startsWith' | 'endsWith'; field: Field; value: string }
  | { kind: 'in' | 'anyof' | 'allof'; field: Field; values: readonly string[] }
  | { kind: 'related'; edge: Edge; condition: Condition };

export const ALWAYS: Condition = { kind: 'and', operands: [] };
export const NEVER: Condition = { kind: 'or', operands: [] };

export function allOf(conditions: Condition[]): Condition {
  const operands = conditions.filter((each) => each !== ALWAYS);
  if (operands.includes(NEVER)) return NEVER;
  return operands.length > 1 ? { kind: 'and', operands } : (operands[0] ?? ALWAYS);
}

export function anyOf(conditions: Condition[]): Condition {
  const operands = conditions.filter((each) => each !== NEVER);
  if (operands.includes(ALWAYS)) return ALWAYS;
  return operands.length > 1 ? { kind: 'or', operands } : (operands[0] ?? NEVER);
}

export function not(operand: Condition): Condition {
  if (operand === ALWAYS || operand === NEVER) return operand === ALWAYS ? NEVER : ALWAYS;
  return operand.kind === 'not' ? operand.operand : { kind: 'not', operand };
}

/** A single value becomes `==`, so that an index on the field can still sort by its next column. */
export function oneOf(field: Field, values: readonly string[]): Condition {
  if (values.length === 0) return NEVER;
  return values.length === 1 ? { kind: '==', field, value: values[0]! } : { kind: 'in', field, values };
}

/** The tests that `and`, `or` and `not` combine. */
export function leavesOf(condition: Condition): Condition[] {
  if ('operands' in condition) return condition.operands.flatMap(leavesOf);
  return condition.kind === 'not' ? leavesOf(condition.operand) : [condition];
}

/** The tests that must all hold. */
export function conjunctsOf(condition: Condition): Condition[] {
  return condition.kind === 'and' ? condition.operands.flatMap(conjunctsOf) : [condition];
}
