import type { ResourceQuery } from '#contracts';
import type { Comparison, Literal, Operator } from '#filter';
import { isArrayType, type GraphNode } from '#graph-model';
import { isExactNumber, numberText, type JsonValue } from '#json';
import type { Visibility } from '#visibility';
import { errorAt, unknownName } from './errors.js';
import { connectionOf } from './read-navigations.js';
import type { RequestedMember, RequestedNavigation } from './requested.js';

type ListedFilter = NonNullable<ResourceQuery['filters']>[number];

const OPERATORS: Record<ListedFilter['op'], Operator> = {
  eq: '==',
  ne: '!=',
  lt: '<',
  lte: '<=',
  gt: '>',
  gte: '>=',
  in: 'in',
  contains: 'contains',
  startsWith: 'startsWith',
  endsWith: 'endsWith',
  during: 'during',
};

/** Turns the flat form of a query into one navigation that selects every readable field. */
export function readResourceQuery(query: ResourceQuery, visibility: Visibility): RequestedNavigation {
  const { resource, filters, limit, after, timeZone, aggregates } = query;
  const node = visibility.model.nodes.get(resource) ?? visibility.model.sets.get(resource);
  if (!node) {
    const visible = visibility.nodes().map(({ name }) => name);
    throw unknownName('UNKNOWN_NODE', '$.resource', 'There is no node', resource, visible);
  }
  const members = visibility
    .readableFields(node)
    .filter(({ name }) => !name.includes('.'))
    .map(({ name }): RequestedMember => ({ kind: 'field', key: name, place: '$.resource', name }));
  return {
    kind: 'navigation',
    key: node.set,
    place: '$',
    edge: node.set,
    filter: { kind: 'and', operands: (filters ?? []).map((filter, at) => comparisonOf(filter, at, node)) },
    limit,
    after,
    timeZone,
    aggregates,
    connection: connectionOf(members, { count: true, aggregates }),
  };
}

/** This form has no filter text, so errors use the filter's index in the list as their `column`. */
function comparisonOf({ field, op, value }: ListedFilter, column: number, node: GraphNode): Comparison {
  const refuse = (expected: string) =>
    errorAt('INVALID_FILTER', `$.filters[${column}].value`, `Expected ${expected}.`);
  const literalOf = (member: JsonValue): Literal => {
    if (member === null) return { kind: 'null', column };
    if (typeof member === 'string') return { kind: 'text', text: member, column };
    if (typeof member === 'boolean') return { kind: 'boolean', text: String(member), column };
    if (isExactNumber(member)) return { kind: 'number', text: numberText(member), column };
    throw refuse('text, a number, a boolean or null');
  };
  if (op === 'in' && !Array.isArray(value)) throw refuse('a list');

  // This form has no `anyof`, so on a list field `contains` and `in` mean `anyof`.
  const type = node.fields.get(field)?.type;
  const asksForMembers = type !== undefined && isArrayType(type) && (op === 'contains' || op === 'in');
  const values = op === 'in' && Array.isArray(value) ? value.map(literalOf) : [literalOf(value)];
  return { kind: 'comparison', field, column, operator: asksForMembers ? 'anyof' : OPERATORS[op], values };
}
