export const TIME_UNITS = ['seconds', 'minutes', 'hours', 'days', 'weeks', 'months', 'years'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

const ORDER_OPERATORS = ['<', '<=', '>', '>='] as const;
const TEXT_OPERATORS = ['contains', 'startsWith', 'endsWith'] as const;
export const LIST_OPERATORS = ['in', 'anyof', 'allof'] as const;
export const OPERATORS = [
  '==',
  '!=',
  ...ORDER_OPERATORS,
  ...TEXT_OPERATORS,
  ...LIST_OPERATORS,
  'during',
] as const;
export type Operator = (typeof OPERATORS)[number];

/** Columns count from 1, in UTF-16 units. */
export type Literal = { column: number } & (
  | { kind: 'text' | 'uuid' | 'number' | 'boolean'; text: string }
  | { kind: 'null' }
  | { kind: 'now'; offset?: { amount: number; unit: TimeUnit } }
);

export interface Comparison {
  kind: 'comparison';
  field: string;
  column: number;
  operator: Operator;
  /** The members of the list for a list operator, and otherwise exactly one. */
  values: Literal[];
}

export type Filter =
  Comparison | { kind: 'and' | 'or'; operands: Filter[] } | { kind: 'not'; operand: Filter };

export class FilterError extends Error {
  constructor(
    message: string,
    readonly column: number,
    readonly isTooDeep = false,
  ) {
    super(message);
  }
}
