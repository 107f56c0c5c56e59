import { convertValue, type Field, type GraphNode, type ValueType } from '#graph-model';
import type { JsonObject } from '#json';
import type { Condition } from './condition.js';

/** One node in memory, for a service that checks access without running a graph query. */
export interface StoredNode {
  node: GraphNode;
  /** Values by column, as `parseJson` gives them. For a deleted node, only the columns that are still known. */
  row: JsonObject;
  /** The node of the given type that this node is a part of. */
  ownerOf(type: GraphNode): StoredNode | undefined;
}

/** Tests a condition from grants in memory. It must agree with the SQL that graph queries make of the condition. */
export function holdsOn(stored: StoredNode, condition: Condition): boolean {
  switch (condition.kind) {
    case 'and':
      return condition.operands.every((operand) => holdsOn(stored, operand));
    case 'or':
      return condition.operands.some((operand) => holdsOn(stored, operand));
    case 'not':
      // Fail closed: negating a test on a column that a deleted node has lost must not grant access.
      return (
        'field' in condition.operand &&
        condition.operand.field.column in stored.row &&
        !holdsOn(stored, condition.operand)
      );
    case 'isNull':
      return stored.row[condition.field.column] === null;
    case '==':
      return valuesOf(stored, condition.field).includes(condition.value);
    case 'in':
    case 'anyof':
      return valuesOf(stored, condition.field).some((value) => condition.values.includes(value));
    case 'related': {
      const owner = stored.ownerOf(condition.edge.target);
      return owner !== undefined && holdsOn(owner, condition.condition);
    }
    default:
      throw new Error(`No grant gives a condition of the kind ${condition.kind}`);
  }
}

export function valuesOf({ row }: StoredNode, { type, column, jsonKey }: Field): string[] {
  const value = jsonKey === undefined ? row[column] : (row[column] as JsonObject | null)?.[jsonKey];
  return [convertValue(type as ValueType, value) ?? []].flat();
}
