export const VALUE_TYPES = [
  'text',
  'enum',
  'number',
  'boolean',
  'instant',
  '[text]',
  '[enum]',
  'uuid',
] as const;
export type ValueType = (typeof VALUE_TYPES)[number];
export type FieldType = ValueType | 'address' | 'dynamic';

interface Named {
  /** A registry definition may take this built-in name, which was added after the first release and may be in use. */
  yields?: boolean;
}

export interface Field extends Named {
  /** Dotted for a part of an address. */
  name: string;
  type: FieldType;
  column: string;
  /** Set where the value sits under a key of a JSON column. */
  jsonKey?: string;
  nullable: boolean;
  /** Each is a sub-permission of `field` that makes the field readable. */
  permissions: readonly (readonly string[])[];
  /** The members of a built-in enum. */
  values?: readonly string[];
  /** Ordna writes every value itself, in letters and digits, so none needs escaping. */
  isPlain?: boolean;
  /** Money, in the currency that `currencyPathOf` finds for its node. */
  isAmount?: boolean;
  /** It leads one of the indexes that its node declares. */
  isIndexed?: boolean;
  /** Set on a defined dynamic field. */
  custom?: { definedOn: string; indexName: string; indexValid: boolean };
}

export type Join =
  | {
      kind: 'fields';
      field: Field;
      relatedField: Field;
      /** The join fields that a caller must be able to read, since following the edge reveals their values. */
      guarded?: readonly ('field' | 'relatedField')[];
    }
  | { kind: 'link'; table: string; sourceColumn: string; targetColumn: string; relationKey?: string };

export interface Edge extends Named {
  name: string;
  target: GraphNode;
  cardinality: 'single' | 'many';
  join: Join;
  /** The target's field that gives creation order, where that is not `createdAt`. */
  creationOrder?: Field;
  /** The target belongs to the source's actor, and carries the same `channelKey`. */
  isPart?: boolean;
  /** The source is a part of the target. */
  isOwner?: boolean;
  /** Set on a shortcut: the names of the edges that lead to the same nodes. */
  shortcutFor?: readonly string[];
  custom?: boolean;
}

export type SearchKind = 'text' | 'keyword';

export interface SearchConfiguration {
  fields: readonly { field: Field; kind: SearchKind }[];
  edges: readonly Edge[];
  standalone: boolean;
}

export interface GraphNode extends Named {
  name: string;
  set: string;
  table: string;
  /** The columns and values that pick this node's rows from a table that it shares. */
  discriminators: readonly (readonly [column: string, value: string])[];
  /** For a typed node such as `ticket.rma`, its built-in node, here `ticket`. */
  base?: GraphNode;
  /** The typed nodes whose `base` is this node. */
  heirs: GraphNode[];
  /** A grant on `graph/NAME` for any of these names covers the node. */
  resources: readonly string[];
  /** If set, `READWITH:read` covers the node and its fields, in place of grants on `graph`. */
  readWith?: string;
  /** The columns that an erasure removes, also from the change log. */
  erasedColumns: readonly string[];
  /** Always stored in the column `id`. */
  primaryKey: Field;
  /** Holds each address and, under dotted names, its parts. */
  fields: Map<string, Field>;
  edges: Map<string, Edge>;
  /** A typed node has none of its own: see `indexedNodeOf`. */
  search?: SearchConfiguration;
}

export interface TypedActorDefinition {
  graphSetName: string;
  defaultNumberPrefix?: string | undefined;
  items?: Record<string, { graphSetName: string; edgeName: string }> | undefined;
  relations?: Record<string, { node: string; cardinality: 'single' | 'many' }> | undefined;
}

/** The one declaration that the planner, meta, GraphQL, search documents and ABAC all read. */
export interface Model {
  version: string;
  nodes: ReadonlyMap<string, GraphNode>;
  sets: ReadonlyMap<string, GraphNode>;
  /** By node name, such as `ticket.rma`. */
  typedActors: ReadonlyMap<string, TypedActorDefinition>;
  strictFilters: boolean;
  /** By registry key, the values that apply while the key is not set. */
  defaults: ReadonlyMap<string, unknown>;
}

/** The path from a node with amounts to their currency. A defined field of that name does not count. */
export function currencyPathOf(node: GraphNode): string {
  const hasCurrency = ({ fields }: GraphNode) => fields.get('currencyCode')?.column === 'currency_code';
  if (hasCurrency(node)) return 'currencyCode';
  const owner = node.edges.values().find(({ isOwner, target }) => isOwner && hasCurrency(target));
  if (!owner) throw new Error(`The node ${node.name} has amounts, but no currency`);
  return `${owner.name}.currencyCode`;
}

export const isArrayType = (type: FieldType) => type === '[text]' || type === '[enum]';
export const isTextType = (type: FieldType) => type === 'text' || type === 'enum';
export const isValueType = (type: FieldType): type is ValueType => type !== 'address' && type !== 'dynamic';
export const isSortableType = (type: FieldType) => isValueType(type) && !isArrayType(type);
