import { Reply, type ReplyHeaders } from '#bus';
import { ApiError, oauthRoutes, type Route } from '#contracts';
import { Handles } from '#service';
import { Controller, type Type } from '@nestjs/common';
import { inject } from 'light-my-request';
import { parse as parseForm } from 'node:querystring';
import type { Provider } from 'oidc-provider';
import { OauthServers } from './oauth-servers.js';

interface ForwardedRequest {
  requestId: string;
  address: string | undefined;
  headers: Readonly<Record<string, string | undefined>>;
  params: { uid: string } | undefined;
  query: Record<string, unknown>;
  bytes: Buffer;
}

// Not passed on: the gateway sets these for its own connection to the client.
const CONNECTION_HEADERS = ['connection', 'content-length', 'date', 'transfer-encoding'];

// The sign-in page has a controller of its own. oidc-provider answers every other OAuth route.
const { authorize, authorizeByForm, showSignIn, submitSignIn } = oauthRoutes;
export const OAUTH_CONTROLLERS = Object.values(oauthRoutes)
  .filter((route) => route !== showSignIn && route !== submitSignIn)
  .map(controllerFor);

function controllerFor(route: Route): Type {
  @Controller()
  class OauthController {
    constructor(private readonly servers: OauthServers) {}

    @Handles(route)
    async answer(request: ForwardedRequest): Promise<Reply> {
      const provider = await this.servers.forHost(request.headers.host);
      if (route !== authorizeByForm) return askProvider(provider, route, request);
      // oidc-provider takes a form only with cookies that other sites may send, so it gets the same as a query.
      const query = parseForm(request.bytes.toString());
      if (JSON.stringify(query).includes('\\u0000'))
        throw new ApiError('INVALID_REQUEST', 'The form holds a NUL character');
      const { requestId, address, headers } = request;
      return askProvider(provider, authorize, {
        requestId,
        address,
        headers,
        query,
        params: undefined,
        bytes: Buffer.alloc(0),
      });
    }
  }
  return OauthController;
}

/** Hands a request from the bus to oidc-provider, as an in-memory HTTP request to the issuer's address. */
async function askProvider(provider: Provider, route: Route, request: ForwardedRequest): Promise<Reply> {
  const { host, protocol } = new URL(provider.issuer);
  const handle = provider.callback();
  const response = await inject((incoming, outgoing) => void handle(incoming, outgoing), {
    method: route.method,
    url: route.path.replace(':uid', request.params?.uid ?? ''),
    query: request.query as Record<string, string | string[]>,
    headers: {
      ...request.headers,
      host,
      'x-forwarded-proto': protocol.slice(0, -1),
      'x-forwarded-for': request.address ?? '',
      'x-request-id': request.requestId,
    },
    payload: request.bytes.length > 0 ? request.bytes : undefined,
  });
  const headers: ReplyHeaders = {};
  for (const [name, value] of Object.entries(response.headers)) {
    if (!CONNECTION_HEADERS.includes(name)) headers[name] = Array.isArray(value) ? value : String(value);
  }
  return new Reply(response.rawPayload, { status: response.statusCode, headers });
}
