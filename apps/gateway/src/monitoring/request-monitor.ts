import { Reply } from '#bus';
import { ApiError } from '#contracts';
import { DURATION_BUCKETS, requestLogLevel, ServiceContext } from '#service';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { hash } from 'node:crypto';
import { Histogram } from 'prom-client';
import { z } from 'zod';
import { HTTP_SERVER, send } from '../http/http-server.js';

/** Measures and logs each request, and serves `/metrics`. */
@Injectable()
export class RequestMonitor implements OnModuleInit {
  private readonly durations: Histogram;
  private gathering?: Promise<string>;

  constructor(
    @Inject(HTTP_SERVER) private readonly server: FastifyInstance,
    private readonly context: ServiceContext,
  ) {
    this.durations = new Histogram({
      name: 'ordna_http_request_duration_seconds',
      help: 'The time from a request to the end of its answer',
      labelNames: ['method', 'route', 'status'],
      buckets: DURATION_BUCKETS,
      registers: [context.metrics.registry],
    });
  }

  onModuleInit(): void {
    this.server.addHook('onResponse', (request, response, done) => {
      this.record(request, response);
      done();
    });

    const { settings, metrics } = this.context;
    const token = settings.read('ORDNA_METRICS_TOKEN', z.string().optional());
    this.server.get('/metrics', async ({ headers: { authorization = '' } }, response) => {
      if (token && hash('sha256', authorization) !== hash('sha256', `Bearer ${token}`)) {
        throw new ApiError('UNAUTHORIZED', 'This needs ORDNA_METRICS_TOKEN as its bearer token');
      }
      const text = await (this.gathering ??= metrics.gatherAll().finally(() => (this.gathering = undefined)));
      const headers = { 'content-type': metrics.registry.contentType };
      send(response, new Reply(text, { status: 200, headers }));
      return response;
    });
  }

  /** Records the route and not the URL, which may hold a search phrase or an OAuth code. */
  private record(request: FastifyRequest, { statusCode: status, elapsedTime }: FastifyReply): void {
    const { method, id: requestId } = request;
    const { url: route = 'other', config } = request.routeOptions;
    this.durations.observe({ method, route, status }, elapsedTime / 1000);

    const { log } = this.context;
    const level = requestLogLevel(config.route, status);
    if (!log.isLevelEnabled(level)) return;
    const identityId = request.caller?.identityId;
    log[level]({ requestId, method, route, status, ms: Math.round(elapsedTime), identityId }, 'Answered');
  }
}
