import { graphRoutes } from '#contracts';
import { Settings } from '#settings';
import { fastifyStatic } from '@fastify/static';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Forwarder } from '../forwarding/forwarder.js';
import { HTTP_SERVER } from '../http/http-server.js';
import { publicPathOf } from '../http/public-path.js';

/** Relative to this file's compiled location in dist/. */
const BUNDLE = fileURLToPath(new URL('../../../console', import.meta.url));

/** Named one by one, so that every other path keeps the API's 404. */
const PAGES = [
  '/',
  '/overview',
  '/import',
  '/query',
  '/operations',
  '/access',
  '/access/:list',
  '/account',
  '/reset-password',
];

const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-cache',
  'content-security-policy': [
    "default-src 'none'",
    ...['script', 'style', 'font', 'connect'].map((kind) => `${kind}-src 'self'`),
    // The QR code of a second factor comes as a data URL.
    "img-src 'self' data:",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'referrer-policy': 'no-referrer',
};

/** Serves the console, which is also the GraphQL explorer. */
@Injectable()
export class ConsolePages implements OnModuleInit {
  constructor(
    @Inject(HTTP_SERVER) private readonly server: FastifyInstance,
    private readonly settings: Settings,
    private readonly forwarder: Forwarder,
  ) {}

  onModuleInit(): void {
    const publicPath = publicPathOf(this.settings);
    this.forwarder.intercept(graphRoutes.graphqlByUrl, 'arrived', async (request, response) => {
      if (isFromGraphqlClient(request)) return false;
      await sendPage(
        response.header('x-content-type-options', 'nosniff').header('vary', 'accept'),
        publicPath,
      );
      return true;
    });
    this.server.register(async (scope) => {
      scope.addHook('onRequest', async (_request, response) => {
        response.header('x-content-type-options', 'nosniff');
      });
      await scope.register(fastifyStatic, { root: BUNDLE, serve: false, preCompressed: true });

      for (const path of PAGES) scope.get(path, (_request, response) => sendPage(response, publicPath));
      // An asset's name holds a hash of its content, so browsers may cache it for good.
      scope.get<{ Params: { name: string } }>(
        '/console/assets/:name(^\\w[\\w.-]*$)',
        ({ params }, response) =>
          response.sendFile(`assets/${params.name}`, { immutable: true, maxAge: '1y' }),
      );
    });
  }
}

/** Makes the bundle's relative asset URLs absolute, because the page is served at paths of several depths. */
async function sendPage(response: FastifyReply, publicPath: string): Promise<FastifyReply> {
  const page = await readFile(join(BUNDLE, 'index.html'), 'utf8');
  return response.headers(PAGE_HEADERS).send(page.split('"./assets/').join(`"${publicPath}/console/assets/`));
}

function isFromGraphqlClient({ headers: { accept = '' }, query }: FastifyRequest): boolean {
  return !accept.includes('text/html') && (accept.includes('json') || 'query' in (query as object));
}
