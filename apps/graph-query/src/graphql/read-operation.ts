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
    if (operation.operation !== OperationTypeNode.QUERY) {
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
    const query = schema.getQueryType()!;
    this.roots = selectedOf(
      collectFields(schema, this.fragments, coerced, query, operation.selectionSet),
      query,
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
    const membersOf = (nodes: Selected) => this.within(nodes, (member) => this.member(member, node));
    const connection: ConnectionMember<RequestedMember>[] = isSingle
      ? [{ kind: 'nodes', key, members: membersOf(selected) }]
      : this.within(selected, (member) =>
          member.name === 'nodes'
            ? { kind: 'nodes', key: member.key, members: membersOf(member) }
            : {
                kind: member.name as
                  'totalCount' | 'hasMore' | 'firstCursor' | 'lastCursor' | 'phraseStep' | 'aggregates',
                key: member.key,
              },
        );
    const given = this.argumentsOf<Omit<Navigation, 'edge'>>(selected);
    // To GraphQL this argument is any JSON, so its form is still unchecked.
    const aggregates = validate(aggregatesSchema, given.aggregates, {
      root: `${place}.aggregates`,
      code: 'INVALID_QUERY',
    });
    return { kind: 'navigation', key, place, edge, connection, ...given, aggregates };
  }

  private member(selected: Selected, node: GraphNode): RequestedMember {
    const { key, name, place } = selected;
    const edge = node.edges.get(name);
    if (edge) return this.navigation(selected, edge.target, edge.cardinality === 'single');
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

  private argumentsOf<Arguments>({ parentType, name, mentions, place }: Selected): Arguments {
    const values = getArgumentValues(parentType.getFields()[name]!, mentions[0]!, this.variables);
    if (
      Object.values(values)
        .flat()
        .some((value) => typeof value === 'string' && value.includes('\0'))
    ) {
      throw errorAt('INVALID_QUERY', place, 'An argument holds a NUL character.');
    }
    return values as Arguments;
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
