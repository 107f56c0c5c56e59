import { ADDRESS_KEYS } from '#contracts';
import type { Edge, Field, FieldType, GraphNode } from './model.js';

/** A type, with `?` where the field may be null, or the members of an enum. `digits` is a number kept as text. */
type FieldDeclaration = FieldType | `${FieldType}?` | 'digits' | readonly string[];

export interface NodeDeclaration {
  name: string;
  set: string;
  table: string;
  primaryKey: string;
  fields: Record<string, FieldDeclaration>;
}

/** A column that joins or orders rows, and that callers cannot name. */
function innerField(column: string, type: FieldType = 'uuid'): Field {
  return { name: column, type, column, nullable: false, permissions: [] };
}

export function declareNode({ name, set, table, primaryKey, fields }: NodeDeclaration): GraphNode {
  const key: Field = { ...declareField(primaryKey, 'uuid'), column: 'id' };
  const declared = Object.entries({
    ...fields,
    createdAt: 'instant',
    lastModified: 'instant',
  } as typeof fields)
    .map(([fieldName, declaration]) => declareField(fieldName, declaration))
    .flatMap((field) => (field.type === 'address' ? [field, ...addressParts(field)] : [field]));
  return {
    name,
    set,
    table,
    discriminators: [],
    heirs: [],
    resources: [name],
    primaryKey: key,
    fields: new Map([key, ...declared].map((field) => [field.name, field])),
    edges: new Map(),
  };
}

export function addEdge(source: GraphNode, edge: Edge): void {
  source.edges.set(edge.name, edge);
}

/** Adds the edge from an actor or one of its parts down to further parts, and the edge back. */
export function addParts(
  [owner, down]: [GraphNode, string],
  [part, up]: [GraphNode, string],
  column: string,
  shortcutFor?: string[],
): void {
  const reference = innerField(column);
  addEdge(owner, {
    name: down,
    target: part,
    cardinality: 'many',
    join: { kind: 'fields', field: owner.primaryKey, relatedField: reference },
    creationOrder: innerField('ordinal', 'number'),
    isPart: true,
    shortcutFor,
  });
  addEdge(part, {
    name: up,
    target: owner,
    cardinality: 'single',
    join: { kind: 'fields', field: reference, relatedField: owner.primaryKey },
    isOwner: true,
  });
}

function declareField(name: string, declaration: FieldDeclaration): Field {
  const common = { name, column: name.replace(/[A-Z]/g, '_$&').toLowerCase(), permissions: [[name]] };
  if (typeof declaration !== 'string')
    return { ...common, type: 'enum', nullable: false, values: declaration, isPlain: true };
  if (declaration === 'digits') return { ...common, type: 'text', nullable: false, isPlain: true };
  return { ...common, type: declaration.replace('?', '') as FieldType, nullable: declaration.endsWith('?') };
}

function addressParts({ name, column }: Field): Field[] {
  return ADDRESS_KEYS.map((key) => ({
    name: `${name}.${key}`,
    type: 'text',
    column,
    jsonKey: key,
    nullable: true,
    permissions: [[name, key]],
  }));
}
