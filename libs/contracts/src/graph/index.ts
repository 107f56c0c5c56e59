import { z } from 'zod';
import { EXPORT_HEADER } from '../iam/audit.js';
import { defineRoute, MIN_POSITION_HEADER } from '../operation.js';
import { jsonObjectSchema, jsonValueSchema } from '../value-schemas.js';
import { aggregatesSchema, timeZoneSchema } from './aggregates.js';
import { graphMetaSchema } from './meta.js';
import { connectionSchema, navigationsSchema } from './navigation.js';

export * from './aggregates.js';
export * from './meta.js';
export * from './navigation.js';

const common = {
  service: 'graph-query',
  access: 'session',
  permission: 'graph/NODE:query, graph/NODE:field',
  headers: ['accept', MIN_POSITION_HEADER],
} as const;

const format = z.enum(['json', 'csv']).optional();
const answerSchema = z.record(z.string(), connectionSchema);

const resourceQuerySchema = z.strictObject({
  resource: z.string().describe('The name of a node, such as `order`'),
  filters: z
    .array(
      z.strictObject({
        field: z.string(),
        op: z.enum([
          'eq',
          'ne',
          'lt',
          'lte',
          'gt',
          'gte',
          'in',
          'contains',
          'startsWith',
          'endsWith',
          'during',
        ]),
        value: jsonValueSchema,
      }),
    )
    .max(100)
    .nullish(),
  limit: z.int().min(0).nullish(),
  after: z.string().nullish(),
  timeZone: timeZoneSchema,
  aggregates: aggregatesSchema,
});

export type ResourceQuery = z.output<typeof resourceQuerySchema>;

const graphqlAnswerSchema = z.object({
  data: z.unknown().optional(),
  errors: z.array(z.unknown()).optional(),
});

const LIVE =
  'With `Accept: text/event-stream` it sends the event `answer` now, and whenever the answer has changed.';

export const graphRoutes = {
  query: defineRoute({
    ...common,
    name: 'query',
    method: 'POST',
    path: '/resources/graph',
    summary: 'Query the graph',
    headers: [...common.headers, EXPORT_HEADER],
    description: LIVE,
    query: z.strictObject({ format }),
    body: navigationsSchema,
    response: answerSchema,
  }),
  queryByUrl: defineRoute({
    ...common,
    name: 'queryByUrl',
    method: 'GET',
    path: '/resources/graph',
    summary: 'Query the graph from a URL',
    description: 'Without `query`, it answers with the model.',
    query: z.strictObject({ format, query: z.string().optional().describe('The navigations, as JSON') }),
    response: z.union([answerSchema, graphMetaSchema]),
  }),
  meta: defineRoute({
    ...common,
    name: 'meta',
    method: 'GET',
    path: '/resources/graph/meta',
    summary: 'Read the model, as far as the caller may see it',
    response: graphMetaSchema,
  }),
  queryResource: defineRoute({
    ...common,
    name: 'queryResource',
    method: 'POST',
    path: '/resources/graph/query',
    summary: 'List the nodes of one type, with all readable fields',
    query: z.strictObject({ format }),
    body: resourceQuerySchema,
    response: connectionSchema,
  }),
  graphql: defineRoute({
    ...common,
    name: 'graphql',
    method: 'POST',
    path: '/graphql',
    summary: 'Query the graph in GraphQL',
    headers: [...common.headers, 'content-type'],
    listsErrors: true,
    body: z.strictObject({
      query: z.string(),
      variables: jsonObjectSchema.nullish(),
      operationName: z.string().nullish(),
      extensions: jsonObjectSchema.nullish(),
    }),
    response: graphqlAnswerSchema,
  }),
  graphqlByUrl: defineRoute({
    ...common,
    name: 'graphqlByUrl',
    method: 'GET',
    path: '/graphql',
    summary: 'Query the graph in GraphQL, from a URL',
    description: 'A WebSocket on this path takes subscriptions, by the graphql-ws protocol.',
    listsErrors: true,
    query: z.strictObject({
      query: z.string(),
      variables: z.string().optional().describe('As JSON'),
      operationName: z.string().optional(),
      extensions: z.string().optional().describe('Ignored'),
    }),
    response: graphqlAnswerSchema,
  }),
};
