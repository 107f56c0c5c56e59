import type { Settings } from '#settings';
import type { FastifyInstance } from 'fastify';
import type { IncomingMessage } from 'node:http';

const OAUTH_METADATA = '/.well-known/oauth-authorization-server';

/** The path of the public URL, such as `/ordna`, or nothing. It is percent-encoded, so it holds no `"` or `<`. */
export function publicPathOf({ publicUrl }: Settings): string {
  return new URL(publicUrl).pathname.replace(/\/$/, '');
}

/** A proxy may strip the public path or pass it on, so each route is served both with it and without. */
export function withoutPublicPath(
  server: FastifyInstance,
  request: IncomingMessage,
  publicPath: string,
): string {
  const { method = 'GET', url = '/' } = request;
  if (!publicPath) return url;
  // RFC 8414 puts the issuer's path last.
  if (url === OAUTH_METADATA + publicPath) return OAUTH_METADATA;

  const rest = url.slice(publicPath.length);
  if (!url.startsWith(publicPath) || !/^([/?]|$)/.test(rest)) return url;
  const stripped = rest.startsWith('/') ? rest : `/${rest}`;
  // With a public path such as `/console`, a route's own path can start with it, and must then stay whole.
  const isRoute = (candidate: string) => Boolean(server.findRoute({ method, url: candidate }));
  return isRoute(url) && !isRoute(stripped) ? url : stripped;
}
