import { convertValue, type Field, type GraphNode, type ValueType } from '#graph-model';
import type { JsonObject } from '#json';
import type { Condition } from './condition.js';

/** One node in memory, for a service that has no query to add a condition to. */
export interface StoredNode {
  node: GraphNode;
  /** By column, as `parseJson` gives it. Of a node that no longer exists, the columns that are still known. */
  row: JsonObject;
  /** The node of this type that it is a part of. */
  ownerOf(type: GraphNode): StoredNode | undefined;
}

/** Tests a condition that comes from grants. It is the twin of the SQL that the graph makes of one. */
export function holdsOn(stored: StoredNode, condition: Condition): boolean {
  switch (condition.kind) {
    case 'and':
      return condition.operands.every((operand) => holdsOn(stored, operand));
    case 'or':
      return condition.operands.some((operand) => holdsOn(stored, operand));
    case 'not':
      // What is not known of a deleted node must not count in its favour.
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

function valuesOf({ row }: StoredNode, { type, column, jsonKey }: Field): string[] {
  const value = jsonKey === undefined ? row[column] : (row[column] as JsonObject | null)?.[jsonKey];
  return [convertValue(type as ValueType, value) ?? []].flat();
}
