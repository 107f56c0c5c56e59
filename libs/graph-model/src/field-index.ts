import { createHash } from 'node:crypto';
import { indexedSql, nodeConditions } from './model-sql.js';
import { isArrayType, type Field, type GraphNode } from './model.js';

export const FIELD_INDEX_PREFIX = 'dynamic_';

/** The name is a hash of what is indexed, so a changed definition gets a new index and equal ones share one. */
export function fieldIndexName(node: GraphNode, field: Field): string {
  const indexed = JSON.stringify([node.table, node.discriminators, field.type, field.jsonKey]);
  return FIELD_INDEX_PREFIX + createHash('sha256').update(indexed).digest('hex').slice(0, 32);
}

/** What follows `create index NAME` for a defined dynamic field of the node that defines it. */
export function fieldIndexDefinition(node: GraphNode, field: Field): string {
  const value = indexedSql(field, node.table);
  const keys = isArrayType(field.type) ? `using gin ((${value}))` : `((${value}), id)`;
  const conditions = nodeConditions(node, node.table);
  return `on ${node.table} ${keys}${conditions.length > 0 ? ` where ${conditions.join(' and ')}` : ''}`;
}

export const DECLARED_INDEX_PREFIX = 'declared_';

/** The index that a node declares on these fields. Its name is a hash of its definition. */
export function declaredIndex(node: GraphNode, fieldNames: readonly string[]) {
  const fields = fieldNames.map(
    (name) => node.fields.get(name) ?? (node.edges.get(name)!.join as { field: Field }).field,
  );
  const keys = fields.map((field) => `(${indexedSql(field, node.table)})`);
  // A page is sorted by id last. A part of an address and an owner are only looked up.
  const isSortedBy = fields.every(({ jsonKey, type }) => jsonKey === undefined && type !== 'uuid');
  const definition = isArrayType(fields[0]!.type)
    ? // Every query would otherwise scan the list of entries that are not merged yet.
      `on ${node.table} using gin (${keys.join()}) with (fastupdate = off)`
    : `on ${node.table} (${keys.join()}${isSortedBy ? ',id' : ''})`;
  const digest = createHash('sha256').update(definition).digest('hex').slice(0, 8);
  return { name: `${DECLARED_INDEX_PREFIX}${node.table}_${fields[0]!.column}_${digest}`, definition };
}
