import { ADDRESS_KEYS, snakeCase, type FieldDeclaration, type NodeDeclaration } from '#contracts';
import type { Edge, Field, FieldType, GraphNode } from './model.js';

type NodeShape = Pick<
  NodeDeclaration,
  'set' | 'fields' | 'amounts' | 'erases' | 'indexes' | 'readWith' | 'yields'
> & {
  name: string;
  table: string;
  primaryKey: string;
};

/** A column that joins or orders rows, and that callers cannot name. */
function innerField(column: string, type: FieldType = 'uuid'): Field {
  return { name: column, type, column, nullable: false, permissions: [] };
}

export function makeNode({
  name,
  set,
  table,
  primaryKey,
  fields,
  amounts,
  erases = [],
  indexes = [],
  readWith,
  yields,
}: NodeShape): GraphNode {
  const key: Field = { ...declareField(primaryKey, 'uuid'), column: 'id' };
  const declared = Object.entries({
    ...fields,
    createdAt: 'instant',
    lastModified: 'instant',
  } as typeof fields)
    .map(([fieldName, declaration]) => ({
      ...declareField(fieldName, declaration),
      isAmount: amounts?.includes(fieldName),
      yields: yields !== true && yields?.includes(fieldName),
    }))
    .flatMap((field) => (field.type === 'address' ? [field, ...addressParts(field)] : [field]))
    .map((field) =>
      indexes.some(([first]) => first === field.name) ? { ...field, isIndexed: true } : field,
    );
  return {
    name,
    set,
    table,
    yields: yields === true,
    discriminators: [],
    heirs: [],
    resources: [name],
    readWith,
    erasedColumns: erases.map(snakeCase),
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
  { column, nullable = false, shortcutFor }: { column: string; nullable?: boolean; shortcutFor?: string[] },
): void {
  const reference = { ...innerField(column), nullable };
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
  const common = { name, column: snakeCase(name), permissions: [[name]] };
  if (typeof declaration !== 'string')
    return { ...common, type: 'enum', nullable: false, values: declaration, isPlain: true };
  const [type, nullable] = [declaration.replace('?', ''), declaration.endsWith('?')];
  if (type === 'digits') return { ...common, type: 'text', nullable, isPlain: true };
  return { ...common, type: type === 'count' ? 'number' : (type as FieldType), nullable };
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
