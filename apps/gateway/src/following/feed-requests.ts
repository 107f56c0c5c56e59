import { Bus, Reply } from '#bus';
import { clientHungUp, feedRoutes, SMALL_BODY_BYTES } from '#contracts';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isDeepStrictEqual } from 'node:util';
import { Authenticator, tokenIn } from '../authentication/authenticator.js';
import { Forwarder } from '../forwarding/forwarder.js';
import { LoadGate } from '../forwarding/load-gate.js';
import { headOf } from '../forwarding/request-head.js';
import { send } from '../http/http-server.js';
import { SubscriptionLimits } from './subscription-limits.js';

const route = feedRoutes.changes;

/** Forwards requests to the feed. They may wait for half a minute, in which their session may end. */
@Injectable()
export class FeedRequests implements OnModuleInit {
  constructor(
    private readonly bus: Bus,
    private readonly forwarder: Forwarder,
    private readonly authenticator: Authenticator,
    private readonly gate: LoadGate,
    private readonly limits: SubscriptionLimits,
  ) {}

  onModuleInit(): void {
    this.forwarder.intercept(route, 'read', (request, response) =>
      this.forward(request, response).then(() => true),
    );
  }

  private async forward(request: FastifyRequest, response: FastifyReply): Promise<void> {
    const { identityId } = request.caller!;
    const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0);
    const giveBack = this.limits.take(identityId);
    // Idle readers must not use up the places of requests that have work to do.
    if (body.length <= SMALL_BODY_BYTES) this.gate.leave(request.admission!);
    const answer = await this.askUnderCurrentRights(request, response, body).finally(giveBack);
    if (response.raw.destroyed) throw clientHungUp();
    response.raw.once('close', this.gate.holdPushed(identityId, answer.body.length));
    send(response, new Reply(answer.body, answer.head));
  }

  private async askUnderCurrentRights(request: FastifyRequest, response: FastifyReply, body: Buffer) {
    for (;;) {
      const pending = this.bus.send(route, headOf(route, request), body);
      response.raw.once('close', () => pending.cancel());
      const [askedAs, answer] = [request.caller, await pending.reply];
      request.caller = await this.authenticator.authenticate(tokenIn(request.headers));
      if (isDeepStrictEqual(askedAs, request.caller)) return answer;
    }
  }
}
