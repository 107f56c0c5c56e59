import { Bus, Reply } from '#bus';
import { clientHungUp, ROUTES, type Caller, type Route } from '#contracts';
import { Settings } from '#settings';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Authenticator, demandFinishedSignIn, tokenIn } from '../authentication/authenticator.js';
import { HTTP_SERVER, send } from '../http/http-server.js';
import { LoadGate, type Admission } from './load-gate.js';
import { headOf } from './request-head.js';
import { gatedUpload } from './upload.js';

declare module 'fastify' {
  interface FastifyRequest {
    caller: Caller | undefined;
    admission: Admission | undefined;
  }
}

const PUBLIC_BODY_BYTES = 64 * 1024;

/** May answer a request in the gateway itself, as for an event stream. Returns whether it did. */
type Interceptor = (request: FastifyRequest, response: FastifyReply) => Promise<boolean>;

/** How far a request has come when its interceptor gets it. */
type Stage = 'arrived' | 'authenticated' | 'read';

/** Serves every declared route: admits it, authenticates it, and passes its bytes to its service. */
@Injectable()
export class Forwarder implements OnModuleInit {
  /** A separate gate for routes without a token, so that anonymous requests cannot crowd out signed-in ones. */
  private readonly publicGate: LoadGate;
  private readonly interceptors = new Map<Route, Partial<Record<Stage, Interceptor>>>();

  constructor(
    @Inject(HTTP_SERVER) private readonly server: FastifyInstance,
    private readonly bus: Bus,
    private readonly authenticator: Authenticator,
    private readonly settings: Settings,
    private readonly gate: LoadGate,
  ) {
    this.publicGate = new LoadGate(settings.limits);
  }

  onModuleInit(): void {
    this.server.decorateRequest('caller', undefined);
    this.server.decorateRequest('admission', undefined);
    for (const route of ROUTES) {
      this.server.route({
        method: route.method,
        url: route.path,
        config: { route },
        bodyLimit: route.access === 'public' ? PUBLIC_BODY_BYTES : undefined,
        // Runs before the body is read, so that an unauthenticated upload takes no memory.
        onRequest: (request, response) => this.admit(route, request, response),
        preParsing: (request, _response, body, done) => done(null, gatedUpload(this.gate, request, body)),
        handler: (request, response) => this.forward(route, request, response),
      });
    }
  }

  intercept(route: Route, stage: Stage, interceptor: Interceptor): void {
    this.interceptors.set(route, { ...this.interceptors.get(route), [stage]: interceptor });
  }

  private async admit(route: Route, request: FastifyRequest, response: FastifyReply): Promise<void> {
    const { arrived, authenticated } = this.interceptors.get(route) ?? {};
    if (arrived && (await arrived(request, response))) return;
    if (route.access !== 'public') {
      // In two steps, so that the audit trail can tell who was refused.
      request.caller = await this.authenticator.authenticate(tokenIn(request.headers), 'any-session');
      if (route.access === 'session') demandFinishedSignIn(request.caller);
    }
    if (authenticated && (await authenticated(request, response))) return;
    if (response.raw.destroyed) throw clientHungUp();

    if (route.access === 'public') return;
    const declared = Math.min(
      Number(request.headers['content-length'] ?? 0),
      this.settings.limits.requestBytes,
    );
    enter(this.gate, route, request, response, declared);
  }

  private async forward(
    route: Route,
    request: FastifyRequest,
    response: FastifyReply,
  ): Promise<FastifyReply> {
    const gate = route.access === 'public' ? this.publicGate : this.gate;
    // A public request is counted only once its body has arrived, so that an endless upload holds no slot.
    const admission = request.admission ?? enter(gate, route, request, response, 0);
    if (route.access !== 'public' && request.body) {
      // The session may have been revoked while a slow body was on its way.
      request.caller = await this.authenticator.authenticate(tokenIn(request.headers), route.access);
    }
    const { read } = this.interceptors.get(route) ?? {};
    if (read && (await read(request, response))) return response;
    const pending = this.bus.send(route, headOf(route, request), (request.body as Buffer | undefined) ?? '');
    response.raw.once('close', () => pending.cancel());
    const { head, body } = await pending.reply;
    gate.holdAnswer(admission, body.length, isRead(route));
    send(response, new Reply(body, head));
    return response;
  }
}

const isRead = ({ method, service }: Route) => method === 'GET' || service === 'graph-query';

function enter(
  gate: LoadGate,
  route: Route,
  request: FastifyRequest,
  response: FastifyReply,
  bodyBytes: number,
): Admission {
  if (response.raw.destroyed) throw clientHungUp();
  const caller = request.caller?.identityId ?? request.ip;
  // A write with an empty response, such as ending a session, is let in however many responses are unread.
  if (!isRead(route) && route.status !== 204) gate.demandRoomForWrite(caller);
  const admission = gate.enter(caller, bodyBytes);
  response.raw.once('close', () => gate.leave(admission));
  return (request.admission = admission);
}
