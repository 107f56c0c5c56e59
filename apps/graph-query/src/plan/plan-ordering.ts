import {
  isSortableType,
  isTextType,
  type Edge,
  type Field,
  type GraphNode,
  type ValueType,
} from '#graph-model';
import { ALWAYS } from '#visibility';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';
import { errorAt } from '../request/errors.js';
import type { RequestedNavigation } from '../request/requested.js';
import { findField, usableWhere } from './names.js';
import { notNatural, parseOrderTerms } from './order-terms.js';
import { COUNTER, type Ordering, type SearchPlan, type SortKey } from './plan.js';
import type { Planning } from './planning.js';

const BY_RANK = COUNTER;
const signatures = new LRUCache<string, string>({
  max: 1000,
  memoMethod: (text) => hash('sha256', text).slice(0, 8),
});

export interface OrderedNodes {
  node: GraphNode;
  edge?: Edge;
  /** The caller sees every node that the edge leads to. */
  seesAll: boolean;
  search?: SearchPlan;
}

export function planOrdering(
  planning: Planning,
  nodes: OrderedNodes,
  requested: RequestedNavigation,
): Ordering {
  const { node, edge } = nodes;
  const given = requested.orderBy?.trim() ? parseOrderBy(planning, node, requested) : defaultKeys(nodes);

  // The primary key follows the last key's direction, so that one index serves both directions.
  const unique = given.findIndex(
    ({ field }) => field && (field === node.primaryKey || field === edge?.creationOrder),
  );
  const keys =
    unique >= 0 && given[unique]!.usable === ALWAYS
      ? given.slice(0, unique + 1)
      : [...given, keyOf(node.primaryKey, given.at(-1)!.descending)];

  // A part's ordinal would reveal how many hidden siblings come before it.
  const mayRead = (field: Field) =>
    field === edge?.creationOrder ? nodes.seesAll : planning.visibility.field(node, field) === ALWAYS;
  const described = keys.map(
    ({ field, type, descending, isNatural }) =>
      `${field?.name} ${type} ${field?.jsonKey} ${descending}${isNatural ? ' natural' : ''}`,
  );
  const hasLevel = nodes.search?.phrase.kind === 'forgiving';
  return {
    keys,
    signature: signatures.memo(`${node.name} ${described.join()}${hasLevel ? ' forgiving' : ''}`),
    hasLevel,
    sealsCursors: keys.some(({ field }) => field && !mayRead(field)),
  };
}

function defaultKeys({ node, edge, search }: OrderedNodes): SortKey[] {
  const createdAt = node.fields.get('createdAt')!;
  if (search) return [BY_RANK, keyOf(createdAt, true)];
  return [edge ? keyOf(edge.creationOrder ?? createdAt, false) : keyOf(createdAt, true)];
}

function parseOrderBy(
  { visibility }: Planning,
  node: GraphNode,
  { orderBy, place }: RequestedNavigation,
): SortKey[] {
  const path = `${place}.orderBy`;
  return parseOrderTerms(orderBy!, path).map(({ name, descending, isNatural }) => {
    const field = findField(visibility, node, name, path);
    if (!isSortableType(field.type)) {
      throw errorAt('INVALID_ORDER_BY', path, `${field.name} (${field.type}) cannot be sorted by.`);
    }
    if (isNatural && !isTextType(field.type)) throw notNatural(field.name, path);
    return { ...keyOf(field, descending, usableWhere(visibility, node, field, path)), isNatural };
  });
}

function keyOf(field: Field, descending: boolean, usable = ALWAYS): SortKey {
  const nullable = field.nullable || usable !== ALWAYS;
  return { field, type: field.type as ValueType, descending, nullable, usable };
}
