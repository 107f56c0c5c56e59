import type { Reply } from '#bus';
import { ApiError, limitExceeded, quoted, type Route } from '#contracts';
import { failureReply, type ServiceContext } from '#service';
import type { Limits } from '#settings';
import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { GRAPHQL_TYPE, JSON_TYPE, preferredType } from './media-types.js';
import { publicPathOf, withoutPublicPath } from './public-path.js';
import { MAX_HEAD_BYTES, MAX_UPLOAD_MS, refuseUnreadableRequest } from './unreadable-request.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    route?: Route;
  }
}

/** Injects the Fastify instance, on which a feature adds its routes in `onModuleInit`. */
export const HTTP_SERVER = Symbol('http server');

const DRAIN_MS = 3000;
const REQUEST_ID = /^[\w.:-]{1,100}$/;

export function createHttpServer({ settings, log, refusals }: ServiceContext): FastifyInstance {
  const fail = (error: unknown, request: FastifyRequest, response: FastifyReply) => {
    // A client that is still sending would miss the error if the connection closed, so discard the rest instead.
    response.removeHeader('connection');
    request.raw.unpipe().resume();
    const { route } = request.routeOptions.config ?? {};
    if (route && error instanceof ApiError && error.status === 403)
      void refusals.note({ caller: request.caller, address: request.ip }, route, error);
    const alsoAsList = route?.listsErrors;
    send(response, failureReply(asApiError(error, request, settings.limits), request.id, log, alsoAsList));
  };
  const publicPath = publicPathOf(settings);
  // Any other request for an upgrade, such as one to HTTP/2, is served as if it had not asked.
  const isGraphqlSocket = (request: IncomingMessage) =>
    request.headers.upgrade?.toLowerCase() === 'websocket' &&
    /^\/graphql\/?(\?|$)/.test(withoutPublicPath(server, request, publicPath));
  const server: FastifyInstance = fastify({
    rewriteUrl: (request) => withoutPublicPath(server, request, publicPath),
    bodyLimit: settings.limits.requestBytes,
    trustProxy: settings.read('ORDNA_TRUSTED_PROXIES', z.string().optional()) ?? false,
    return503OnClosing: false,
    requestTimeout: MAX_UPLOAD_MS,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 2048 },
    http: { maxHeaderSize: MAX_HEAD_BYTES, shouldUpgradeCallback: isGraphqlSocket },
    clientErrorHandler: refuseUnreadableRequest,
    genReqId: ({ headers: { 'x-request-id': given } }) =>
      typeof given === 'string' && REQUEST_ID.test(given) ? given : randomUUID(),
    frameworkErrors: fail,
  });

  // Bodies go to the services as bytes, whatever type the client declares.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  server.setErrorHandler(fail);
  server.setNotFoundHandler((request, response) => fail(unknownRoute(server, request), request, response));
  return server;
}

/** Takes no more connections, and gives the requests in progress some time to finish. */
export async function drain(server: FastifyInstance): Promise<void> {
  const sweeping = setInterval(() => server.server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.server.closeAllConnections(), DRAIN_MS);
  await server.close();
  clearInterval(sweeping);
  clearTimeout(deadline);
}

export function send(response: FastifyReply, { head, body }: Reply): void {
  response.code(head.status).header('x-request-id', response.request.id);
  response.header('x-content-type-options', 'nosniff').header('cache-control', 'no-store');
  if (body.length > 0) response.header('content-type', `${jsonTypeFor(response.request)}; charset=utf-8`);
  if (head.status === 401) response.header('www-authenticate', 'Bearer');
  if (head.headers) response.headers(head.headers);
  response.send(body.length > 0 ? body : undefined);
}

/** GraphQL clients read the body of an error only under the type that GraphQL over HTTP defines. */
function jsonTypeFor({ routeOptions, headers: { accept = '' } }: FastifyRequest): string {
  const isWanted =
    routeOptions.url === '/graphql' && preferredType(accept, [GRAPHQL_TYPE, JSON_TYPE]) === GRAPHQL_TYPE;
  return isWanted ? GRAPHQL_TYPE : JSON_TYPE;
}

function unknownRoute(server: FastifyInstance, { method, url }: FastifyRequest): ApiError {
  const path = url.split('?')[0] ?? '';
  const allowed = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'].filter((other) =>
    server.findRoute({ method: other, url: path }),
  );
  return allowed.length > 0 && !allowed.includes(method)
    ? new ApiError('METHOD_NOT_ALLOWED', `${quoted(path)} takes ${allowed.join(', ')}, not ${method}`, {
        allowed,
      })
    : new ApiError('NOT_FOUND', `There is no route ${method} ${quoted(path)}`);
}

/** Fastify's own refusals get the API's error form. */
function asApiError(error: unknown, { routeOptions }: FastifyRequest, limits: Limits): unknown {
  if (error instanceof ApiError || !(error instanceof Error) || !('statusCode' in error)) return error;
  if (error.statusCode === 413 && routeOptions.config.route?.access === 'public') {
    return new ApiError(
      'PAYLOAD_TOO_LARGE',
      `The body passes this route's limit of ${routeOptions.bodyLimit} bytes`,
    );
  }
  if (error.statusCode === 413) return limitExceeded('requestBytes', limits, 'The size of the body in bytes');
  return Number(error.statusCode) < 500 ? new ApiError('INVALID_REQUEST', error.message) : error;
}
