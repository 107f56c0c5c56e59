import { snakeCase } from '#contracts';
import { isArrayType, isValueType, type Field, type GraphNode } from '#graph-model';
import type { AttributeFilter } from './search-request.js';
import { MAX_ATTRIBUTE_LENGTH, sortableText } from './sortable-text.js';

// `lastActiveAt` changes at every sign-in without an event, so an index would not be kept up to date.
const UNFOLLOWED_FIELDS = new Set(['lastActiveAt']);

// Well inside what any Elasticsearch node accepts: 1,024 clauses, 30 levels and 65,536 terms.
const MAX_CLAUSES = 128;
const MAX_DEPTH = 12;
export const MAX_FILTER_VALUES = 10_000;

/** The fields that a node's documents carry for filtering and sorting: its built-in values, and its addresses' countries. */
export function attributeFieldsOf(node: GraphNode): Field[] {
  return [...node.fields.values()].filter((field) => canPushField(node, field));
}

/** Its name in a document. */
export function attributeNameOf({ column, jsonKey }: Field): string {
  return jsonKey === undefined ? column : `${column}_${snakeCase(jsonKey)}`;
}

/** Whether the indexes of the first release lack this attribute. */
export function isLaterAttribute({ yields, type, jsonKey }: Field): boolean {
  return yields === true || isArrayType(type) || jsonKey !== undefined;
}

export function canPushField(node: GraphNode, { name, type, jsonKey, custom }: Field): boolean {
  const isBuiltIn = !custom && (jsonKey === undefined || jsonKey === 'countryCode');
  return node.fields.has(name) && isBuiltIn && isValueType(type) && !UNFOLLOWED_FIELDS.has(name);
}

/** Whether the search engines can apply this filter with exactly the result that a graph query would give. */
export function canPushFilter(node: GraphNode, filter: AttributeFilter): boolean {
  let clauses = 0;
  const fits = (value: string) => value.length < MAX_ATTRIBUTE_LENGTH;
  const canPush = (part: AttributeFilter, depth: number): boolean => {
    if (depth > MAX_DEPTH || ++clauses > MAX_CLAUSES) return false;
    switch (part.kind) {
      case 'and':
      case 'or':
        return part.operands.every((operand) => canPush(operand, depth + 1));
      case 'not':
        return canPush(part.operand, depth + 1);
      case 'null':
        // To Elasticsearch, an empty list is missing.
        return canPushField(node, part.field) && !isArrayType(part.field.type);
      case 'in':
        return (
          canPushField(node, part.field) && part.values.length <= MAX_FILTER_VALUES && part.values.every(fits)
        );
      case 'compare':
        return canPushField(node, part.field) && fits(part.value);
    }
  };
  return canPush(filter, 1);
}

export function fieldsIn(filter: AttributeFilter): Field[] {
  if ('operands' in filter) return filter.operands.flatMap(fieldsIn);
  return filter.kind === 'not' ? fieldsIn(filter.operand) : [filter.field];
}

export function withSortableValues(filter: AttributeFilter): AttributeFilter {
  switch (filter.kind) {
    case 'and':
    case 'or':
      return { ...filter, operands: filter.operands.map(withSortableValues) };
    case 'not':
      return { ...filter, operand: withSortableValues(filter.operand) };
    case 'null':
      return filter;
    case 'in':
      return { ...filter, values: filter.values.map((value) => sortableText(filter.field, value)) };
    case 'compare':
      return { ...filter, value: sortableText(filter.field, filter.value) };
  }
}
