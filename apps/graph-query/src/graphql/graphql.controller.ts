import { Reply } from '#bus';
import { ApiError, graphRoutes, LIVE_HEADER, OPERATION_HEADER, readJson, validate } from '#contracts';
import { Call, Handles } from '#service';
import { Settings } from '#settings';
import type { Visibility } from '#visibility';
import { Controller } from '@nestjs/common';
import { executeSync, GraphQLError, Kind } from 'graphql';
import { LiveQueries } from '../changes/live-queries.js';
import type { QueryCall } from '../query-runner.js';
import { schemaOf } from './build-schema.js';
import { checkDocument, DocumentError, graphqlRefusal } from './checked-document.js';
import { OperationReader, type OperationRequest } from './read-operation.js';

type GraphqlRequest = OperationRequest & { query: string };

@Controller()
export class GraphqlController {
  constructor(
    private readonly runner: LiveQueries,
    private readonly settings: Settings,
  ) {}

  @Handles(graphRoutes.graphql)
  graphql(call: Call<typeof graphRoutes.graphql>): Promise<Reply> {
    // GraphQL over HTTP refuses a body without a type, which `fetch` sends as plain text. Any other type will do.
    if (
      /^text\/plain/i.test(call.headers['content-type'] ?? 'text/plain') &&
      call.headers[LIVE_HEADER] === undefined
    )
      throw new ApiError(
        'INVALID_REQUEST',
        'A GraphQL request needs the header Content-Type: application/json',
      );
    return this.answer(call, call.body);
  }

  @Handles(graphRoutes.graphqlByUrl)
  graphqlByUrl(call: Call<typeof graphRoutes.graphqlByUrl>): Promise<Reply> {
    const { query, operationName, variables: text } = call.query;
    const variables = text ? readJson(text, this.settings.limits) : undefined;
    return this.answer(
      call,
      validate(graphRoutes.graphql.body, { query, operationName, variables }, { root: 'query' }),
    );
  }

  private async answer(call: QueryCall, request: GraphqlRequest): Promise<Reply> {
    let [aboutSchema, operation] = ['{}', ''];
    try {
      const { json, headers } = await this.runner.run(call, (visibility) => {
        const reader = new OperationReader(
          checkDocument(request.query, visibility),
          visibility.model,
          request,
        );
        operation = reader.operation.operation;
        if (operation === 'subscription' && call.headers[LIVE_HEADER] === undefined)
          throw new ApiError(
            'INVALID_QUERY',
            'Send a subscription over a WebSocket, by the graphql-ws protocol.',
          );
        aboutSchema = introspect(reader, visibility, request);
        return reader.navigations();
      });
      const separator = aboutSchema !== '{}' && json.length > '{}'.length ? ',' : '';
      const start = `{"data":${aboutSchema.slice(0, -1)}${separator}`;
      return new Reply(Buffer.concat([Buffer.from(start), json.subarray(1), Buffer.from('}')]), {
        status: 200,
        headers: headers && { ...headers, [OPERATION_HEADER]: operation },
      });
    } catch (error) {
      const refusal = error instanceof GraphQLError ? graphqlRefusal(error) : error;
      if (refusal instanceof ApiError && refusal.status < 500)
        return inBothForms(refusal, call.headers.accept);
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
function inBothForms(refusal: ApiError, accept = ''): Reply {
  const error = refusal.describe();
  const { code, message, details } = error;
  const listed = { code, message, locations: details?.locations, extensions: { code, details } };
  // GraphQL over HTTP promises a 200 for a faulty document to a client that accepts this one type.
  const isPromised = refusal instanceof DocumentError && /^application\/json\s*(;[^,]*)?$/i.test(accept);
  return Reply.json({ error, errors: [listed] }, { status: isPromised ? 200 : refusal.status });
}
