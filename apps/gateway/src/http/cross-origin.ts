import { Bus } from '#bus';
import { iamOperations, iamTopics, POSITION_HEADER } from '#contracts';
import { Settings } from '#settings';
import { SharedRounds } from '#waiting';
import { fastifyCors, type FastifyCorsOptions } from '@fastify/cors';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { HTTP_SERVER } from './http-server.js';

/** How long a client's origin is trusted before `iam` is asked again. */
const REMEMBERED_MS = 3000;

// Tokens travel in a header, never in a cookie, so a page on another origin needs no credentials.
const ALLOWED: FastifyCorsOptions = {
  origin: true,
  methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
  exposedHeaders: [
    ...[POSITION_HEADER, 'etag', 'retry-after', 'www-authenticate', 'x-request-id'],
    ...['total-count', 'first-cursor', 'last-cursor', 'phrase-step', 'more-nodes'],
  ],
  maxAge: 600,
};

const isOrigin = (text: string) => /^[a-z][\w+.-]*:\/\/[^\s/*?#@]+\/?$/i.test(text) && URL.canParse(text);

const originsSchema = z
  .string()
  .default('')
  .transform((text) => text.split(/[\s,]+/).filter(Boolean))
  .refine(
    (all) => all.every((each) => each === '*' || isOrigin(each)),
    'must list origins such as https://app.example.com, or be *',
  )
  .transform((all) =>
    all.map((each) => (each === '*' ? each : `${new URL(each).protocol}//${new URL(each).host}`)),
  );

/** Lets pages call the API from the configured origins, and from those of registered clients' redirect URIs. */
@Injectable()
export class CrossOrigin implements OnModuleInit {
  private readonly configured: string[];
  private readonly lookups = new SharedRounds<void, void>(() => this.lookUp());
  private ofClients = new Set<string>();
  private lookUpAt = 0;

  constructor(
    @Inject(HTTP_SERVER) private readonly server: FastifyInstance,
    private readonly bus: Bus,
    settings: Settings,
  ) {
    this.configured = [
      new URL(settings.publicUrl).origin,
      ...settings.read('ORDNA_CORS_ORIGINS', originsSchema),
    ];
    bus.subscribe(iamTopics.leasesRecalled, () => (this.lookUpAt = 0));
  }

  onModuleInit(): void {
    const delegator = async (request: FastifyRequest) =>
      (await this.allows(request)) ? ALLOWED : { origin: false };
    this.server.register(fastifyCors, { delegator });
  }

  private async allows({ headers: { origin, 'sec-fetch-site': site } }: FastifyRequest): Promise<boolean> {
    if (origin === undefined || site === 'same-origin') return false;
    if (this.configured.includes(origin) || this.configured.includes('*')) return true;
    // While `iam` is down the last answer holds, so that a page can read the error.
    if (!this.ofClients.has(origin) || performance.now() >= this.lookUpAt)
      await this.lookups.join().catch(() => undefined);
    return this.ofClients.has(origin);
  }

  private async lookUp(): Promise<void> {
    this.lookUpAt = performance.now() + REMEMBERED_MS;
    this.ofClients = new Set(await this.bus.call(iamOperations.clientOrigins, undefined));
  }
}
