import {
  clippedSql,
  edgeConditions,
  equalsSql,
  fieldSql,
  indexedSql,
  isClipped,
  SQL_TYPES,
  type Edge,
  type Field,
  type ValueType,
} from '#graph-model';
import type { Parameters } from '#sql';
import type { Condition } from '#visibility';

/**
 * True where the condition holds on the row `alias`, and false or null elsewhere. Negation is
 * `is not true`, which turns SQL's three values into the filter language's two. `targetsOf` gives
 * the rows in which an edge from `alias` looks for its targets.
 */
export function conditionSql(
  condition: Condition,
  alias: string,
  parameters: Parameters,
  targetsOf = (edge: Edge) => edge.target.table,
): string {
  switch (condition.kind) {
    case 'and':
    case 'or': {
      const operands = condition.operands.map((operand) =>
        conditionSql(operand, alias, parameters, targetsOf),
      );
      return operands.length > 0
        ? `(${operands.join(` ${condition.kind} `)})`
        : String(condition.kind === 'and');
    }
    case 'not':
      return condition.operand.kind === 'isNull'
        ? `${indexedSql(condition.operand.field, alias)} is not null`
        : `(${conditionSql(condition.operand, alias, parameters, targetsOf)}) is not true`;
    case 'isNull':
      return `${indexedSql(condition.field, alias)} is null`;
    case 'related': {
      const { edge } = condition;
      const related = parameters.newAlias();
      const tests = [
        ...edgeConditions(edge, alias, related),
        conditionSql(condition.condition, related, parameters),
      ];
      return `exists (select from ${targetsOf(edge)} ${related} where ${tests.join(' and ')})`;
    }
    case 'contains':
    case 'startsWith':
    case 'endsWith': {
      const plain = condition.value.replace(/[\\%_]/g, '\\$&');
      const pattern = { contains: `%${plain}%`, startsWith: `${plain}%`, endsWith: `%${plain}` }[
        condition.kind
      ];
      return `ordna_ilike(${fieldSql(condition.field, alias)}, ${parameters.add(pattern, 'text')})`;
    }
    case 'in':
    case 'anyof':
    case 'allof':
      return membershipSql(condition.kind, condition.field, alias, condition.values, parameters);
    default: {
      const { kind, field } = condition;
      const value = parameters.add(condition.value, sqlTypeOf(field));
      if (kind === '==') return `(${equalsSql(field, alias, value)})`;
      const exact = `${fieldSql(field, alias)} ${kind} ${value}`;
      return isClipped(field)
        ? `(${indexedSql(field, alias)} ${kind[0]}= ${clippedSql(field, value)} and ${exact})`
        : exact;
    }
  }
}

function membershipSql(
  kind: 'in' | 'anyof' | 'allof',
  field: Field,
  alias: string,
  values: readonly string[],
  parameters: Parameters,
): string {
  const list = parameters.add(values, kind === 'in' ? `${sqlTypeOf(field)}[]` : 'text[]');
  const test = (value: string, among: string) =>
    kind === 'in' ? `${value} = any(${among})` : `${value} ${kind === 'anyof' ? '&&' : '@>'} ${among}`;
  const exact = test(fieldSql(field, alias), list);
  if (!isClipped(field)) return exact;
  return `(${test(indexedSql(field, alias), clippedSql({ ...field, type: '[text]' }, list))} and ${exact})`;
}

function sqlTypeOf(field: Field): string {
  return SQL_TYPES[field.type as ValueType];
}
