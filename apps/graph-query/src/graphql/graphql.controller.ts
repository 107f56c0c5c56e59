import { Reply } from '#bus';
import { ApiError, graphRoutes } from '#contracts';
import { Call, Handles } from '#service';
import type { Visibility } from '#visibility';
import { Controller } from '@nestjs/common';
import { executeSync, GraphQLError, Kind } from 'graphql';
import { QueryRunner } from '../query-runner.js';
import { schemaOf } from './build-schema.js';
import { checkDocument, graphqlRefusal } from './checked-document.js';
import { OperationReader, type OperationRequest } from './read-operation.js';

@Controller()
export class GraphqlController {
  constructor(private readonly runner: QueryRunner) {}

  @Handles(graphRoutes.graphql)
  async graphql(call: Call<typeof graphRoutes.graphql>): Promise<Reply> {
    let aboutSchema = '{}';
    try {
      const { json } = await this.runner.run(call, (visibility) => {
        const reader = new OperationReader(
          checkDocument(call.body.query, visibility),
          visibility.model,
          call.body,
        );
        aboutSchema = introspect(reader, visibility, call.body);
        return reader.navigations();
      });
      const separator = aboutSchema !== '{}' && json.length > '{}'.length ? ',' : '';
      const start = `{"data":${aboutSchema.slice(0, -1)}${separator}`;
      return new Reply(Buffer.concat([Buffer.from(start), json.subarray(1), Buffer.from('}')]));
    } catch (error) {
      const refusal = error instanceof GraphQLError ? graphqlRefusal(error) : error;
      if (refusal instanceof ApiError && refusal.status < 500) return inBothForms(refusal);
      throw refusal;
    }
  }
}

function introspect(
  reader: OperationReader,
  visibility: Visibility,
  { variables }: OperationRequest,
): string {
  const selections = reader.introspection();
  if (selections.length === 0) return '{}';
  const operation = { ...reader.operation, selectionSet: { kind: Kind.SELECTION_SET, selections } } as const;
  const { data, errors } = executeSync({
    schema: schemaOf(visibility),
    document: { kind: Kind.DOCUMENT, definitions: [operation, ...Object.values(reader.fragments)] },
    variableValues: variables,
  });
  if (errors?.[0]) throw errors[0];
  return JSON.stringify(data);
}

/** GraphQL clients read `errors`, and the rest of the API has `error`. */
function inBothForms(refusal: ApiError): Reply {
  const error = refusal.describe();
  const { code, message, details } = error;
  const listed = { code, message, locations: details?.locations, extensions: { code, details } };
  return Reply.json({ error, errors: [listed] }, { status: refusal.status });
}
