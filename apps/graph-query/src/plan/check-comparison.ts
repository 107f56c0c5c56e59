import { quoted } from '#contracts';
import { FilterError, type Comparison, type Literal } from '#filter';
import {
  convertValue,
  isArrayType,
  isSortableType,
  isTextType,
  parseInstant,
  type Field,
} from '#graph-model';
import { allOf, not, oneOf, type Condition } from '#visibility';
import { DateTime } from 'luxon';
import { checkDuring, type Clock } from './check-during.js';

export interface CheckedComparison {
  /** Whether the comparison holds where the field is null. */
  onNull: boolean;
  /** True for the non-null values on which the comparison gives the opposite of `onNull`. */
  onValue: Condition;
}

const EXPECTED: Partial<Record<Field['type'], string>> = {
  number: 'a number',
  boolean: 'true or false',
  uuid: 'a UUID',
  instant: "an ISO date or instant in quotes, such as '2024-05-01', or now",
};

export function checkComparison(field: Field, comparison: Comparison, clock: Clock): CheckedComparison {
  const { operator, values: literals, column } = comparison;
  const demand = (fits: boolean, advice = '') => {
    if (!fits)
      throw new FilterError(`${operator} does not apply to ${field.name} (${field.type}).${advice}`, column);
  };
  const valuesOf = (given: Literal[]) => given.map((literal) => valueOf(field, literal, clock.now));
  const holds = (onValue: Condition) => ({ onValue, onNull: false });
  const isList = isArrayType(field.type);
  const listAdvice = isList ? ' Use anyof [..] or allof [..].' : '';
  demand(field.type !== 'dynamic', ' Define a dynamic field in the registry, and filter by its name.');

  if (operator === 'during') {
    demand(field.type === 'instant', ' It needs an instant.');
    return holds(checkDuring(field, literals[0]!, clock));
  }
  if (operator === 'allof' || (operator === 'anyof' && isList)) {
    demand(isList, ' It needs a field that holds a list.');
    return holds({ kind: operator, field, values: valuesOf(literals) });
  }
  if (operator === '==' || operator === '!=' || operator === 'in' || operator === 'anyof') {
    const given = literals.filter(({ kind }) => kind !== 'null');
    demand(given.length === 0 || isSortableType(field.type), listAdvice);
    const isAmong = oneOf(field, valuesOf(given));
    const takesNull = given.length < literals.length;
    const onValue = takesNull ? allOf([not({ kind: 'isNull', field }), not(isAmong)]) : isAmong;
    return { onValue, onNull: takesNull !== (operator === '!=') };
  }
  if (operator === 'contains' || operator === 'startsWith' || operator === 'endsWith') {
    demand(isTextType(field.type), listAdvice);
  } else {
    demand(isSortableType(field.type) && field.type !== 'boolean', listAdvice);
  }
  return holds({ kind: operator, field, value: valuesOf(literals)[0]! });
}

function valueOf(field: Field, literal: Literal, now: number): string {
  const value = convertLiteral(field, literal, now);
  if (value !== undefined) return value;
  const found =
    literal.kind === 'text'
      ? `the text ${quoted(literal.text)}`
      : 'text' in literal
        ? literal.text
        : literal.kind;
  const expected = EXPECTED[field.type] ?? 'text in single quotes';
  throw new FilterError(`${field.name} needs ${expected} here, not ${found.slice(0, 100)}.`, literal.column);
}

function convertLiteral({ type }: Field, literal: Literal, now: number): string | undefined {
  switch (literal.kind) {
    case 'null':
      return undefined;
    case 'now':
      return type === 'instant' ? instantAround(now, literal) : undefined;
    case 'boolean':
      return type === 'boolean' ? literal.text : undefined;
    case 'number':
      if (literal.text.length > 400 || Math.abs(Number(/e(.*)/i.exec(literal.text)?.[1] ?? 0)) > 400) {
        throw new FilterError('This number passes the limit of 400 digits.', literal.column);
      }
      return type === 'number' ? literal.text : undefined;
    default:
      if (type === 'instant' || type === 'uuid')
        return convertValue(type, literal.text) as string | undefined;
      return isTextType(type) || isArrayType(type) ? literal.text : undefined;
  }
}

function instantAround(now: number, { offset, column }: Literal & { kind: 'now' }): string {
  const start = DateTime.fromMillis(now, { zone: 'utc' });
  const moved = !offset
    ? start
    : Math.abs(offset.amount) < 1e12
      ? start.plus({ [offset.unit]: offset.amount })
      : null;
  const instant = parseInstant(moved?.toISO() ?? '');
  if (!instant) throw new FilterError('This instant lies outside the years 1 to 9999.', column);
  return instant;
}
