import { isSortableType, type Field, type GraphNode } from '#graph-model';
import type { AttributeFilter } from './search-request.js';
import { MAX_ATTRIBUTE_LENGTH, sortableText } from './sortable-text.js';

// `lastActiveAt` changes at every sign-in without an event, so an index would not be kept up to date.
const UNFOLLOWED_FIELDS = new Set(['lastActiveAt']);

// Well inside what any Elasticsearch node accepts: 1,024 clauses, 30 levels and 65,536 terms.
const MAX_CLAUSES = 128;
const MAX_DEPTH = 12;
const MAX_VALUES = 10_000;

/** The fields that a node's documents carry for filtering and sorting: its built-in scalars. */
export function attributeFieldsOf(node: GraphNode): Field[] {
  return [...node.fields.values()].filter((field) => canPushField(node, field));
}

export function canPushField(node: GraphNode, field: Field): boolean {
  return (
    node.fields.has(field.name) &&
    field.jsonKey === undefined &&
    isSortableType(field.type) &&
    !UNFOLLOWED_FIELDS.has(field.name)
  );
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
        return canPushField(node, part.field);
      case 'in':
        return canPushField(node, part.field) && part.values.length <= MAX_VALUES && part.values.every(fits);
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
