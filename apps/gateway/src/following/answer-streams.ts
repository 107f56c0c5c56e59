import { Reply } from '#bus';
import { ApiError, graphRoutes, type Route } from '#contracts';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ServerResponse } from 'node:http';
import { Authenticator, tokenIn } from '../authentication/authenticator.js';
import { Forwarder } from '../forwarding/forwarder.js';
import { LoadGate } from '../forwarding/load-gate.js';
import { headOf } from '../forwarding/request-head.js';
import { endEventStream, openEventStream } from '../http/event-stream.js';
import { send } from '../http/http-server.js';
import { EVENT_STREAM_TYPE, GRAPHQL_TYPE, JSON_TYPE, preferredType } from '../http/media-types.js';
import { refusalOf } from './shared-query.js';
import type { Answer } from './subscriber.js';
import { Subscriptions } from './subscriptions.js';

const { query, queryByUrl, queryResource, graphql, graphqlByUrl } = graphRoutes;
const OFFERED_TYPES = [EVENT_STREAM_TYPE, JSON_TYPE, GRAPHQL_TYPE, 'text/csv'];

/** Serves graph queries as live ones, to those who ask for an event stream. */
@Injectable()
export class AnswerStreams implements OnModuleInit, OnModuleDestroy {
  private readonly enders = new Set<(refusal?: Answer) => void>();

  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly forwarder: Forwarder,
    private readonly authenticator: Authenticator,
    private readonly gate: LoadGate,
  ) {}

  onModuleInit(): void {
    for (const route of [query, queryByUrl, queryResource, graphql, graphqlByUrl]) {
      this.forwarder.intercept(route, 'read', (request, response) => {
        const isLive = wantsStream(request);
        if (isLive) this.stream(route, request, response);
        return Promise.resolve(isLive);
      });
    }
  }

  onModuleDestroy(): void {
    for (const end of this.enders) end();
  }

  /** The response begins with the first answer, so that a faulty query gets the status that it always does. */
  private stream(route: Route, request: FastifyRequest, response: FastifyReply): void {
    const caller = request.caller!;
    const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
    let output: ServerResponse | undefined;
    const leave = () => {
      if (!this.enders.delete(end)) return false;
      unsubscribe();
      session.stop();
      return true;
    };
    const end = (refusal?: Answer) => {
      if (!leave()) return;
      if (output && refusal) void writeEvent(output, 'error', refusal.body);
      if (output) return endEventStream(output);
      const { head, body } =
        refusal ?? refusalOf(new ApiError('SERVICE_UNAVAILABLE', 'The stream could not be opened'));
      send(response, new Reply(body, head));
    };
    const unsubscribe = this.subscriptions.open(
      { route, head: { ...headOf(route, request), caller }, body },
      {
        async write(answer) {
          if (await session.holds())
            await writeEvent((output ??= openEventStream(response)), 'answer', answer.body);
        },
        fail: end,
      },
    );
    const session = this.authenticator.watch(tokenIn(request.headers), caller, (error) =>
      end(error instanceof ApiError ? refusalOf(error) : undefined),
    );
    this.enders.add(end);
    this.gate.leave(request.admission!);
    if (response.raw.destroyed) leave();
    response.raw.once('close', leave);
  }
}

function wantsStream({ method, headers: { accept }, query }: FastifyRequest): boolean {
  if (!accept || method === 'HEAD' || preferredType(accept, OFFERED_TYPES) !== EVENT_STREAM_TYPE)
    return false;
  const given = query as Record<string, unknown>;
  // Without a query, GET answers with the model.
  return given.format !== 'csv' && (method === 'POST' || given.query !== undefined);
}

/** JSON from the services has no line breaks, so it is one line of data. */
function writeEvent(output: ServerResponse, event: string, json: Buffer): Promise<void> {
  return new Promise((resolve) => {
    if (output.writableEnded || output.destroyed) return resolve();
    // A write that is pending when the connection breaks may never call back.
    const settle = () => {
      output.off('close', settle);
      resolve();
    };
    output.on('close', settle);
    output.write(`event: ${event}\ndata: `);
    output.write(json);
    output.write('\n\n', settle);
  });
}
