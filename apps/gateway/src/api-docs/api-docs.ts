import { Reply } from '#bus';
import { Settings } from '#settings';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { HTTP_SERVER, send } from '../http/http-server.js';
import { publicPathOf } from '../http/public-path.js';
import { describeApi } from './openapi.js';

const require = createRequire(import.meta.url);

const POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

const pageAt = (base: string) => `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width, initial-scale=1" />
  <title>Ordna API</title>
  <link rel="icon" href="data:," />
  <link rel="stylesheet" href="${base}/docs/swagger-ui.css" />
  <div id="api"></div>
  <script src="${base}/docs/swagger-ui-bundle.js"></script>
  <script src="${base}/docs/start.js"></script>
</html>`;

const OPTIONS = { dom_id: '#api', validatorUrl: null, defaultModelsExpandDepth: -1 };

/** Serves `/openapi.json`, and `/docs`, which loads nothing from another host. */
@Injectable()
export class ApiDocs implements OnModuleInit {
  constructor(
    @Inject(HTTP_SERVER) private readonly server: FastifyInstance,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    const { version } = require('ordna/package.json') as { version: string };
    const base = publicPathOf(this.settings);
    const options = { ...OPTIONS, url: `${base}/openapi.json` };
    const bundled = (file: string) => () => readFileSync(require.resolve(`swagger-ui-dist/${file}`));
    this.serve('/openapi.json', 'application/json', () => JSON.stringify(describeApi(version, base)));
    this.serve('/docs', 'text/html', () => pageAt(base));
    this.serve('/docs/start.js', 'text/javascript', () => `SwaggerUIBundle(${JSON.stringify(options)});`);
    this.serve('/docs/swagger-ui-bundle.js', 'text/javascript', bundled('swagger-ui-bundle.js'));
    this.serve('/docs/swagger-ui.css', 'text/css', bundled('swagger-ui.css'));
  }

  private serve(path: string, type: string, make: () => string | Buffer): void {
    const headers = { 'content-type': `${type}; charset=utf-8`, 'content-security-policy': POLICY };
    let reply: Reply | undefined;
    this.server.get(path, (_request, response) =>
      send(response, (reply ??= new Reply(make(), { status: 200, headers }))),
    );
  }
}
