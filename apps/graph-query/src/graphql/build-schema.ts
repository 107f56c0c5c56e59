import { ADDRESS_KEYS } from '#contracts';
import type { Field, GraphNode } from '#graph-model';
import type { Visibility } from '#visibility';
import {
  GraphQLBoolean,
  GraphQLID,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLString,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigMap,
} from 'graphql';
import { JsonScalar, listOf, OUTPUT_TYPES } from './scalars.js';

type FieldConfig = GraphQLFieldConfig<unknown, unknown>;

const SINGLE_ARGUMENTS = {
  filter: { type: GraphQLString, description: "For example: orderState == 'confirmed' and orderTotal > 100" },
  orderBy: { type: GraphQLString, description: 'field [natural] [asc|desc], …' },
  timeZone: {
    type: GraphQLString,
    description: 'An IANA name, for groups and during; inherited, or else UTC',
  },
  require: { type: GraphQLBoolean, description: 'Drops a parent that has no match here' },
  phrase: {
    type: GraphQLString,
    description: 'Words, "quoted words" and wild*cards, all of which must match',
  },
  phraseMode: {
    type: GraphQLString,
    description: '"forgiving" also finds other spellings, parts of words and typing errors',
  },
  phraseFields: { type: listOf(GraphQLString), description: '"*" or paths; by default the selected fields' },
};

const MANY_ARGUMENTS = {
  ...SINGLE_ARGUMENTS,
  limit: { type: GraphQLInt, description: 'Nodes per page, and per parent when nested; by default 100' },
  first: { type: GraphQLInt, description: 'As limit, counted from the start' },
  last: { type: GraphQLInt, description: 'As limit, counted from the end' },
  after: { type: GraphQLString, description: 'A lastCursor or endCursor' },
  before: { type: GraphQLString, description: 'A firstCursor or startCursor' },
  count: { type: GraphQLBoolean, description: 'Not needed: selecting totalCount counts' },
  aggregates: {
    type: JsonScalar,
    description: 'By name, such as {monthly: {by: ["createdAt.month"], sum: ["orderTotal"]}}',
  },
};

const Address = new GraphQLObjectType({
  name: 'Address',
  fields: Object.fromEntries(ADDRESS_KEYS.map((key) => [key, { type: GraphQLString }])),
});

const PhraseMatch = new GraphQLObjectType({
  name: 'PhraseMatch',
  fields: {
    path: { type: new GraphQLNonNull(GraphQLString), description: 'The edges that lead to the hit, dotted' },
    nodeId: { type: new GraphQLNonNull(GraphQLID) },
    field: { type: new GraphQLNonNull(GraphQLString) },
    value: { type: new GraphQLNonNull(GraphQLString) },
    ranges: {
      type: new GraphQLList(new GraphQLNonNull(listOf(GraphQLInt))),
      description: '[start, end) in UTF-16 units',
    },
  },
});

const PageInfo = new GraphQLObjectType({
  name: 'PageInfo',
  fields: {
    hasNextPage: { type: new GraphQLNonNull(GraphQLBoolean) },
    hasPreviousPage: { type: new GraphQLNonNull(GraphQLBoolean) },
    startCursor: { type: GraphQLString },
    endCursor: { type: GraphQLString },
  },
});

const known = new WeakMap<Visibility, GraphQLSchema>();

/** The part of the model that a caller may see. It has no resolvers, and serves validation and introspection. */
export function schemaOf(visibility: Visibility): GraphQLSchema {
  let schema = known.get(visibility);
  if (!schema) known.set(visibility, (schema = buildSchema(visibility)));
  return schema;
}

function buildSchema(visibility: Visibility): GraphQLSchema {
  const types = new Map<GraphNode, { node: GraphQLObjectType; connection: GraphQLObjectType }>();
  const navigationTo = (node: GraphNode, cardinality: 'single' | 'many'): FieldConfig =>
    cardinality === 'single'
      ? { type: types.get(node)!.node, args: SINGLE_ARGUMENTS }
      : { type: new GraphQLNonNull(types.get(node)!.connection), args: MANY_ARGUMENTS };

  for (const node of visibility.nodes()) {
    const fields = (): GraphQLFieldConfigMap<unknown, unknown> => ({
      // A defined field or edge of this name keeps it.
      ...(!node.fields.has('id') && !node.edges.has('id') && { id: { type: new GraphQLNonNull(GraphQLID) } }),
      ...Object.fromEntries(
        visibility
          .readableFields(node)
          .flatMap((field) => (field.name.includes('.') ? [] : [[field.name, valueOf(field)]])),
      ),
      ...Object.fromEntries(
        visibility.edges(node).map((edge) => [edge.name, navigationTo(edge.target, edge.cardinality)]),
      ),
      phraseMatches: { type: new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(PhraseMatch))) },
    });
    const type = new GraphQLObjectType({ name: typeNameOf(node), fields });
    types.set(node, { node: type, connection: connectionOf(type, node) });
  }

  const sets = Object.fromEntries(visibility.nodes().map((node) => [node.set, navigationTo(node, 'many')]));
  // A type must have a field, even for a caller who may query nothing.
  const fields =
    types.size > 0 ? sets : { _none: { type: GraphQLBoolean, description: 'You may query no node' } };
  const [query, subscription] = ['Query', 'Subscription'].map(
    (name) => new GraphQLObjectType({ name, fields }),
  );
  return new GraphQLSchema({ query, subscription });
}

/** Every value is nullable, since a grant may cover a field on some nodes only. */
function valueOf({ name, type }: Field): FieldConfig {
  if (type === 'address') return { type: Address };
  if (type !== 'dynamic') return { type: OUTPUT_TYPES[type] };
  if (name !== 'dynamic') return { type: JsonScalar };
  return { type: JsonScalar, args: { key: { type: GraphQLString, description: 'Gives this one value' } } };
}

function connectionOf(type: GraphQLObjectType, node: GraphNode): GraphQLObjectType {
  const nameOf = (kind: string) => (isBuiltIn(node) ? `${type.name}${kind}` : `${kind}Of${type.name}`);
  const edge = new GraphQLObjectType({
    name: nameOf('Edge'),
    fields: { node: { type: new GraphQLNonNull(type) }, cursor: { type: new GraphQLNonNull(GraphQLString) } },
  });
  return new GraphQLObjectType({
    name: nameOf('Connection'),
    fields: {
      edges: { type: new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(edge))) },
      pageInfo: { type: new GraphQLNonNull(PageInfo) },
      nodes: { type: new GraphQLNonNull(new GraphQLList(new GraphQLNonNull(type))) },
      totalCount: { type: new GraphQLNonNull(GraphQLInt) },
      hasMore: { type: new GraphQLNonNull(GraphQLBoolean) },
      firstCursor: { type: GraphQLString },
      lastCursor: { type: GraphQLString },
      phraseStep: { type: GraphQLString, description: 'In the forgiving mode: exact, partial or close' },
      aggregates: {
        type: new GraphQLNonNull(JsonScalar),
        description: 'The groups of each of the aggregates, by name',
      },
    },
  });
}

const isBuiltIn = (node: GraphNode) => !node.name.includes('.');

/** `order` is `Order`. A typed node is named after its set, which unlike its type key is a valid, unique name. */
function typeNameOf(node: GraphNode): string {
  const base = node.resources.at(-1)!;
  return base.charAt(0).toUpperCase() + base.slice(1) + (isBuiltIn(node) ? '' : `_${node.set}`);
}
