import type { RequestHead } from '#bus';
import { ApiError, type Route } from '#contracts';
import type { FastifyRequest } from 'fastify';

/** The parts of an HTTP request that its route declares, for the service that handles it. */
export function headOf(route: Route, request: FastifyRequest): RequestHead {
  const head: RequestHead = { requestId: request.id, caller: request.caller, address: request.ip };
  if (route.params) head.params = withoutNul(request.params as Record<string, string>);
  if (request.url.includes('?')) head.query = withoutNul(request.query as Record<string, string | string[]>);
  for (const name of route.headers ?? []) {
    const value = request.headers[name];
    if (value !== undefined) (head.headers ??= {})[name] = String(value);
  }
  return head;
}

/** PostgreSQL can neither store nor compare text with NUL in it. */
function withoutNul<Values extends Record<string, string | string[]>>(values: Values): Values {
  if (Object.values(values).some((value) => String(value).includes('\0'))) {
    throw new ApiError('INVALID_REQUEST', 'The URL holds a NUL character');
  }
  return values;
}
