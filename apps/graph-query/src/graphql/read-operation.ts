import { aggregatesSchema, ApiError, validate, type Navigation, type PhraseMatch } from '#contracts';
import type { GraphNode, Model } from '#graph-model';
import {
  getArgumentValues,
  getNamedType,
  getOperationAST,
  getVariableValues,
  Kind,
  OperationTypeNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLObjectType,
  type OperationDefinitionNode,
} from 'graphql';
import { collectFields, collectSubfields } from 'graphql/execution/collectFields.js';
import { errorAt } from '../request/errors.js';
import type {
  ConnectionMember,
  ConnectionValue,
  Constant,
  RequestedMember,
  RequestedNavigation,
} from '../request/requested.js';
import { graphqlRefusal, type CheckedDocument } from './checked-document.js';

export interface OperationRequest {
  operationName?: string | null | undefined;
  variables?: Record<string, unknown> | null | undefined;
}

/** One key of the answer, with every mention of it in the document. */
interface Selected {
  key: string;
  name: string;
  place: string;
  parentType: GraphQLObjectType;
  mentions: readonly FieldNode[];
}

type Arguments = Omit<Navigation, 'edge'> & { first?: number | null; last?: number | null };

const RELAY_NAMES: Record<string, ConnectionValue> = { startCursor: 'firstCursor', endCursor: 'lastCursor' };

/** Turns a GraphQL operation into the planner's input, so that one SQL statement answers it like any query. */
export class OperationReader {
  readonly operation: OperationDefinitionNode;
  readonly fragments: Record<string, FragmentDefinitionNode> = Object.create(null) as typeof this.fragments;
  private readonly variables: Record<string, unknown>;
  private readonly roots: Selected[];

  constructor(
    private readonly checked: CheckedDocument,
    private readonly model: Model,
    { operationName, variables }: OperationRequest,
  ) {
    const { document, schema } = checked;
    const operation = getOperationAST(document, operationName || undefined);
    if (!operation)
      throw new ApiError('INVALID_QUERY', '$.operationName: Name one operation of the document.');
    if (operation.operation === OperationTypeNode.MUTATION) {
      throw new ApiError('INVALID_QUERY', 'The graph only answers queries. Write through /resources/actors.');
    }
    this.operation = operation;
    for (const each of document.definitions) {
      if (each.kind === Kind.FRAGMENT_DEFINITION) this.fragments[each.name.value] = each;
    }
    const { coerced, errors } = getVariableValues(
      schema,
      operation.variableDefinitions ?? [],
      variables ?? {},
    );
    if (errors) throw graphqlRefusal(errors[0]!);
    this.variables = coerced;
    const root = schema.getRootType(operation.operation)!;
    this.roots = selectedOf(
      collectFields(schema, this.fragments, coerced, root, operation.selectionSet),
      root,
      '',
    );
  }

  /** The root fields that ask about the schema. */
  introspection(): FieldNode[] {
    return this.roots.filter(({ name }) => name.startsWith('__')).flatMap(({ mentions }) => mentions);
  }

  navigations(): RequestedNavigation[] {
    return this.roots
      .filter(({ name }) => !name.startsWith('__'))
      .map((root) => this.navigation(root, this.model.sets.get(root.name)!, false));
  }

  private navigation(selected: Selected, node: GraphNode, isSingle: boolean): RequestedNavigation {
    const { key, name: edge, place } = selected;
    const connection: ConnectionMember<RequestedMember>[] = isSingle
      ? [{ kind: 'nodes', key, members: this.membersOf(selected, node) }]
      : this.within(selected, (part) => this.connectionMember(part, node));
    const { first, last, ...given } = this.argumentsOf<Arguments>(selected);
    if ([first, last, given.limit].filter((size) => size != null).length > 1)
      throw errorAt('INVALID_QUERY', place, 'Give one of first, last and limit.');
    const paging = (first ?? last) != null && { limit: first ?? last, isBackward: last != null };
    // To GraphQL this argument is any JSON, so its form is still unchecked.
    const aggregates = validate(aggregatesSchema, given.aggregates, {
      root: `${place}.aggregates`,
      code: 'INVALID_QUERY',
    });
    return { kind: 'navigation', key, place, edge, connection, ...given, ...paging, aggregates };
  }

  private connectionMember(selected: Selected, node: GraphNode): ConnectionMember<RequestedMember> {
    const { key, name } = selected;
    if (name === 'nodes') return { kind: 'nodes', key, members: this.membersOf(selected, node) };
    if (name === 'edges') {
      const members = this.within<RequestedMember>(selected, (part) =>
        part.name === 'node'
          ? { kind: 'object', key: part.key, members: this.membersOf(part, node) }
          : { kind: 'cursor', key: part.key },
      );
      return { kind: 'nodes', key, members };
    }
    const valueOf = (part: Selected) => ({
      kind: RELAY_NAMES[part.name] ?? (part.name as ConnectionValue),
      key: part.key,
    });
    return name === 'pageInfo'
      ? { kind: 'pageInfo', key, members: this.within(selected, valueOf) }
      : valueOf(selected);
  }

  private membersOf(selected: Selected, node: GraphNode): RequestedMember[] {
    return this.within(selected, (member) => this.member(member, node));
  }

  private member(selected: Selected, node: GraphNode): RequestedMember {
    const { key, name, place } = selected;
    const edge = node.edges.get(name);
    if (edge) return this.navigation(selected, edge.target, edge.cardinality === 'single');
    if (name === 'id' && !node.fields.has(name)) return { kind: 'id', key };
    if (name === 'phraseMatches') {
      const shape = this.within(selected, (part) => ({
        kind: 'property' as const,
        key: part.key,
        name: part.name as keyof PhraseMatch,
      }));
      return { kind: 'phraseMatches', key, shape };
    }
    if (node.fields.get(name)?.type === 'address') {
      const members = this.within<RequestedMember>(selected, (part) => ({
        kind: 'field',
        key: part.key,
        place: part.place,
        name: `${name}.${part.name}`,
      }));
      return { kind: 'object', key, members };
    }
    const dynamicKey =
      name === 'dynamic' ? this.argumentsOf<{ key?: string | null }>(selected).key : undefined;
    return dynamicKey == null
      ? { kind: 'field', key, place, name }
      : { kind: 'dynamicValue', key, place, dynamicKey };
  }

  private within<Member>(parent: Selected, read: (selected: Selected) => Member): (Member | Constant)[] {
    const type = getNamedType(parent.parentType.getFields()[parent.name]?.type) as GraphQLObjectType;
    const fields = collectSubfields(
      this.checked.schema,
      this.fragments,
      this.variables,
      type,
      parent.mentions,
    );
    return selectedOf(fields, type, `${parent.place}.`).map((selected) =>
      selected.name === '__typename'
        ? { kind: 'constant', key: selected.key, json: `"${type.name}"` }
        : read(selected),
    );
  }

  private argumentsOf<Values>({ parentType, name, mentions, place }: Selected): Values {
    const values = getArgumentValues(parentType.getFields()[name]!, mentions[0]!, this.variables);
    if (
      Object.values(values)
        .flat()
        .some((value) => typeof value === 'string' && value.includes('\0'))
    ) {
      throw errorAt('INVALID_QUERY', place, 'An argument holds a NUL character.');
    }
    return values as Values;
  }
}

function selectedOf(
  fields: Map<string, readonly FieldNode[]>,
  parentType: GraphQLObjectType,
  prefix: string,
): Selected[] {
  return [...fields].map(([key, mentions]) => ({
    key,
    name: mentions[0]!.name.value,
    place: prefix + key,
    parentType,
    mentions,
  }));
}
