import { ERRORS, MIN_POSITION_HEADER, POSITION_HEADER, ROUTE_GROUPS, type Route } from '#contracts';
import { z } from 'zod';
import { readinessSchema } from '../monitoring/health.js';
import { SchemaComponents, type JsonSchema } from './schema-components.js';

// OpenAPI describes these headers by other means, and ignores them as parameters.
const IMPLIED_HEADERS = ['accept', 'authorization', 'content-type'];

const errorSchema = z.object({
  error: z.object({
    code: z.enum(Object.keys(ERRORS)),
    message: z.string(),
    details: z.record(z.string(), z.unknown()).optional(),
  }),
});

/** The OpenAPI document, generated from the schemas that validate requests. */
export function describeApi(version: string, publicPath = ''): object {
  const schemas = new SchemaComponents();
  const paths: Record<string, Record<string, object>> = {};
  for (const [tag, routes] of Object.entries(ROUTE_GROUPS)) {
    for (const route of Object.values(routes)) {
      const path = route.path.replace(/:(\w+)/g, '{$1}').replace(/\*$/, '{key}');
      (paths[path] ??= {})[route.method.toLowerCase()] = describeRoute(route, tag, schemas);
    }
  }
  const failure = { description: 'An error', content: json(schemas.add('Error', errorSchema, 'output')) };
  return {
    openapi: '3.1.0',
    info: { title: 'Ordna', version, license: { name: 'MIT', identifier: 'MIT' }, description: overview() },
    // A relative URL works both through a proxy and at the gateway's own address.
    servers: publicPath ? [{ url: publicPath }] : undefined,
    security: [{ bearer: [] }],
    paths: { ...paths, ...describeMonitoring(schemas) },
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      responses: { Error: failure },
      schemas: schemas.all,
    },
  };
}

function describeRoute(route: Route, tag: string, schemas: SchemaComponents): object {
  const id = `${route.service}.${route.name}`;
  const { body, response, permission, status = 200 } = route;
  const headers = (route.headers ?? []).filter((name) => !IMPLIED_HEADERS.includes(name));
  const parameters = [
    ...describeParameters('path', route.params && schemas.add(`${id}.path`, route.params, 'input')),
    ...describeParameters('query', route.query && schemas.add(`${id}.query`, route.query, 'input')),
    ...headers.map((name) => ({ name, in: 'header', schema: { type: 'string' } })),
  ];
  return {
    operationId: id,
    tags: [tag],
    summary: route.summary,
    description:
      [route.description, permission && `Needs \`${permission}\`.`].filter(Boolean).join('\n\n') || undefined,
    security: route.access === 'public' ? [] : undefined,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: body && {
      required: !body.safeParse(undefined).success,
      content: { [bodyTypeOf(route)]: { schema: schemas.add(`${id}.request`, body, 'input') } },
    },
    responses: {
      [status]: {
        description: 'Success',
        content: response && json(schemas.add(`${id}.response`, response, 'output')),
      },
      default: { $ref: '#/components/responses/Error' },
    },
  };
}

/** OAuth prescribes forms. */
function bodyTypeOf({ path }: Route): string {
  return path.startsWith('/oauth/') ? 'application/x-www-form-urlencoded' : 'application/json';
}

function describeParameters(place: 'path' | 'query', object: JsonSchema | undefined): object[] {
  return Object.entries(object?.properties ?? {}).map(([name, schema]) => ({
    name: name === '*' ? 'key' : name,
    in: place,
    required: place === 'path' || (object?.required?.includes(name) ?? false),
    schema,
  }));
}

function describeMonitoring(schemas: SchemaComponents): object {
  const get = (operationId: string, summary: string, responses: object) => ({
    get: { operationId: `gateway.${operationId}`, tags: ['Monitoring'], summary, security: [], responses },
  });
  const readiness = json(schemas.add('Readiness', readinessSchema, 'output'));
  return {
    '/health/live': get('live', 'See that the gateway runs', { 200: { description: 'It does' } }),
    '/health/ready': get('ready', 'See which services and servers answer', {
      200: { description: 'Writes and queries are served', content: readiness },
      503: { description: 'A part that they need is down', content: readiness },
    }),
    '/metrics': get('metrics', 'Read the metrics of every replica', {
      200: { description: 'Prometheus text', content: { 'text/plain': { schema: { type: 'string' } } } },
    }),
  };
}

function overview(): string {
  return [
    'Send a token from `POST /auth/login` or `POST /resources/me/tokens` as `Authorization: Bearer TOKEN`.',
    'OAuth clients start at `/.well-known/openid-configuration`.',
    `A write answers with the header \`${POSITION_HEADER}\`. Send it as \`${MIN_POSITION_HEADER}\` for a search that sees the write.`,
    '',
    '<details><summary>Error codes</summary>',
    '',
    '| Code | Status | Meaning |',
    '|---|---|---|',
    ...Object.entries(ERRORS).map(
      ([code, { status, meaning }]) => `| \`${code}\` | ${status} | ${meaning} |`,
    ),
    '',
    '</details>',
  ].join('\n');
}

function json(schema: JsonSchema): object {
  return { 'application/json': { schema } };
}
