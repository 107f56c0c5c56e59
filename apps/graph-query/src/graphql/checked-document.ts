import { ApiError } from '#contracts';
import { Visibility } from '#visibility';
import {
  GraphQLError,
  Kind,
  parse,
  validate,
  type DocumentNode,
  type GraphQLSchema,
  type SelectionSetNode,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { schemaOf } from './build-schema.js';

// Validation takes time quadratic in the number of fields, and fragments multiply them.
const MAX_TOKENS = 4000;
const MAX_FIELDS = 4000;
// Introspection is answered in this process, and repeats each field for every part of the schema.
const INTROSPECTION_WEIGHT = 5;
const MAX_ALIAS_LENGTH = 100;

// What graphql-js says when comparing repeated fields has used up its budget.
const VALIDATION_GAVE_UP = 'Validation aborted.';

const EVERYTHING = { grants: [{ resource: '*', permission: '*' }], attributes: {} };

const validated = new WeakMap<GraphQLSchema, LRUCache<string, DocumentNode>>();

export interface CheckedDocument {
  document: DocumentNode;
  /** The schema of the whole model, so that a forbidden field passes validation and gets a 403 from the planner. */
  schema: GraphQLSchema;
}

export function checkDocument(source: string, visibility: Visibility): CheckedDocument {
  const schema = schemaOf(Visibility.of(visibility.model, EVERYTHING));
  let documents = validated.get(schema);
  if (!documents) {
    documents = new LRUCache({ max: 500, maxSize: 300_000, sizeCalculation: (_, text) => text.length + 1 });
    validated.set(schema, documents);
  }
  let document = documents.get(source);
  if (!document) {
    document = parseDocument(source);
    const errors = validate(schema, document);
    if (errors.at(-1)?.message === VALIDATION_GAVE_UP) {
      throw new ApiError(
        'LIMIT_EXCEEDED',
        'The document passes the limit on how often it may repeat a field',
      );
    }
    // The message comes from the caller's schema, so that it suggests only names that they may see.
    if (errors.length > 0) throw graphqlRefusal(validate(schemaOf(visibility), document)[0] ?? errors[0]!);
    refuseTooManyFields(document);
    documents.set(source, document);
  }
  return { document, schema };
}

/** GraphQL's own rules refuse the document or its variables. */
export class DocumentError extends ApiError {}

export function graphqlRefusal({ message, locations }: GraphQLError): ApiError {
  return new DocumentError('INVALID_QUERY', message.toWellFormed(), locations && { locations });
}

function parseDocument(source: string): DocumentNode {
  try {
    return parse(source, { maxTokens: MAX_TOKENS });
  } catch (error) {
    if (error instanceof GraphQLError) throw graphqlRefusal(error);
    throw error instanceof RangeError
      ? new ApiError('LIMIT_EXCEEDED', 'The document is nested too deep')
      : error;
  }
}

function refuseTooManyFields({ definitions }: DocumentNode): void {
  const fragments = new Map(
    definitions.flatMap((each) => (each.kind === Kind.FRAGMENT_DEFINITION ? [[each.name.value, each]] : [])),
  );
  let fields = 0;
  const count = (selectionSet?: SelectionSetNode, weight = 1) => {
    for (const selection of selectionSet?.selections ?? []) {
      if ((fields += weight) > MAX_FIELDS) {
        const message = `With its fragments spelled out, the document passes the limit of ${MAX_FIELDS} fields`;
        throw new ApiError('LIMIT_EXCEEDED', message, { limit: MAX_FIELDS });
      }
      const field = selection.kind === Kind.FIELD ? selection : undefined;
      if (field?.alias && field.alias.value.length > MAX_ALIAS_LENGTH) {
        throw new ApiError('LIMIT_EXCEEDED', `An alias passes the limit of ${MAX_ALIAS_LENGTH} characters`);
      }
      const inner = selection.kind === Kind.FRAGMENT_SPREAD ? fragments.get(selection.name.value) : selection;
      count(inner?.selectionSet, field?.name.value.startsWith('__') ? INTROSPECTION_WEIGHT : weight);
    }
  };
  for (const each of definitions) if (each.kind === Kind.OPERATION_DEFINITION) count(each.selectionSet);
}
