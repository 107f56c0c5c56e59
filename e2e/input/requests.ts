import * as fc from 'fast-check';
import { request as httpRequest } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { nearly, oddText } from './odd-values.js';

const ANSWER_MS = 25_000;
export const FORM = 'application/x-www-form-urlencoded';

const oddHeaders = fc.dictionary(
  fc.constantFrom(
    'content-type',
    'content-type',
    'accept',
    'if-match',
    'idempotency-key',
    'ordna-min-position',
    'x-request-id',
    'cookie',
    'origin',
    'authorization',
    'content-encoding',
  ),
  fc.oneof(
    fc.constantFrom(
      'text/csv',
      'text/plain; charset=utf-16',
      FORM,
      'multipart/form-data',
      ';',
      'gzip',
      'W/"',
      'Bearer',
      'Basic Og==',
      'Basic %',
    ),
    oddText,
  ),
  { maxKeys: 2 },
);
const oddSuffix = fc.constantFrom(
  '/',
  '//',
  '/%',
  '/%ff',
  '/%00',
  '/..',
  '?',
  '?%',
  '?=&=',
  '?limit=1&limit=2',
  '?__proto__=1',
  '?format[]=csv',
  ';a',
);
const oddBody = fc.constantFrom(
  '',
  '{',
  '[1,,]',
  '\ufeff',
  'grant_type=client_credentials&client_id=%ff',
  'token=a&token=b',
  Buffer.from([0xff, 0xfe, 0x7b]),
);

/** Requests for one operation: half of them fit its description, and the rest nearly do. */
export function requestsFor({ method, path, parameters = [], requestBody }, valueOf) {
  const partsIn = (place) => {
    const here = parameters.filter((parameter) => parameter.in === place && parameter.name !== 'host');
    const properties = Object.fromEntries(here.map(({ name, schema }) => [name, schema]));
    const required = here.filter((parameter) => parameter.required).map(({ name }) => name);
    return valueOf({ type: 'object', properties, required });
  };
  const [bodyType, { schema: bodySchema }] = Object.entries(
    requestBody?.content ?? { 'application/json': {} },
  )[0];
  const body = bodySchema ? valueOf(bodySchema, 'body') : fc.constant(undefined);
  const valid = { params: partsIn('path'), query: partsIn('query'), headers: partsIn('header'), body };
  const changed = (parts) => fc.record({ ...valid, ...parts });
  return fc
    .oneof(
      { arbitrary: changed({}), weight: 8 },
      { arbitrary: changed({ body: nearly(body) }), weight: bodySchema ? 5 : 0 },
      changed({ params: nearly(valid.params), query: nearly(valid.query) }),
      changed({ headers: oddHeaders }),
      changed({ suffix: oddSuffix }),
      changed({ rawBody: oddBody, headers: oddHeaders }),
    )
    .map((parts) => toRequest(method, path, bodyType, parts));
}

const encoded = (value) =>
  encodeURIComponent((typeof value === 'string' ? value : `${JSON.stringify(value)}`).toWellFormed());

const formOf = (fields) =>
  Object.entries(fields ?? {})
    .slice(0, 20)
    .map(([name, value]) => `${encoded(name)}=${encoded(value)}`)
    .join('&');

function toRequest(method, template, bodyType, { params, query, headers, body, suffix = '', rawBody }) {
  const path = template.replace(/{(\w+)}/g, (_, name) => encoded(params?.[name]).replaceAll('%2F', '/'));
  const search = formOf(query);
  const content = rawBody ?? (bodyType === FORM ? formOf(body) : JSON.stringify(body)) ?? '';
  const sendable = Object.entries(headers).map(([name, value]) => [
    name,
    String(value).replace(/[^ -~\xa0-\xff]/g, '?'),
  ]);
  return {
    method: method.toUpperCase(),
    path: path + suffix + (search && `?${search}`),
    headers: { ...(content.length > 0 && { 'content-type': bodyType }), ...Object.fromEntries(sendable) },
    body: content,
  };
}

/** Unlike `fetch`, this sends the path as it is, and a body with any method. */
export async function send({ url, authorization }, { method, path, headers, body }) {
  const usual = { ...(authorization && { authorization }), 'content-length': Buffer.byteLength(body) };
  const options = { method, path, headers: { ...usual, ...headers }, signal: AbortSignal.timeout(ANSWER_MS) };
  const response = await new Promise((resolve, reject) =>
    httpRequest(url, options, resolve).on('error', reject).end(body),
  );
  return {
    status: response.statusCode,
    type: response.headers['content-type'] ?? '',
    text: await readText(response),
  };
}
