import { Access } from '#access';
import {
  isUnderSignalPrefix,
  limitExceeded,
  signalResource,
  signalRoutes,
  validate,
  type SignalState,
} from '#contracts';
import { Settings } from '#settings';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ServerResponse } from 'node:http';
import { Authenticator, tokenIn } from '../authentication/authenticator.js';
import { Forwarder } from '../forwarding/forwarder.js';
import { endEventStream, openEventStream } from '../http/event-stream.js';
import { SignalFeed } from './signal-feed.js';
import { SignalStream } from './signal-stream.js';

/** Serves `GET /resources/signals` to those who ask for an event stream. */
@Injectable()
export class SignalStreams implements OnModuleInit, OnModuleDestroy {
  private readonly open = new Set<ServerResponse>();
  /** Streams that are still waiting for the current signals. They count towards the limit too. */
  private opening = 0;

  constructor(
    private readonly feed: SignalFeed,
    private readonly forwarder: Forwarder,
    private readonly authenticator: Authenticator,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    this.forwarder.intercept(signalRoutes.list, 'authenticated', async (request, response) => {
      const wantsStream =
        request.method === 'GET' && /text\/event-stream/i.test(request.headers.accept ?? '');
      if (wantsStream) await this.stream(request, response);
      return wantsStream;
    });
  }

  onModuleDestroy(): void {
    for (const output of this.open) endEventStream(output);
  }

  private async stream(request: FastifyRequest, response: FastifyReply): Promise<void> {
    const { prefix } = validate(signalRoutes.list.query, request.query, { root: 'query' });
    const { limits } = this.settings;
    if (this.open.size + this.opening >= limits.signalStreams) {
      throw limitExceeded('signalStreams', limits, 'The number of open streams');
    }
    const access = new Access(request.caller!);
    const stream = new SignalStream();
    const listener = (state: SignalState) => {
      const { key } = state;
      if (isUnderSignalPrefix(key, prefix) && access.allows(signalResource(key), ['read']))
        stream.offer(state);
    };
    this.opening++;
    try {
      await this.feed.watch(listener);
    } finally {
      this.opening--;
    }

    const output = openEventStream(response);
    if (output.destroyed) return this.feed.unwatch(listener);
    this.open.add(output);
    stream.pipe(output);
    const session = this.authenticator.watch(tokenIn(request.headers), request.caller!, (refusal) => {
      // The reader cannot reconnect during an outage, so tell it the cause before ending the stream.
      const outage = this.feed.outageBehind(refusal, 'iam');
      if (outage) listener(outage);
      endEventStream(output);
    });
    output.once('close', () => {
      session.stop();
      this.feed.unwatch(listener);
      this.open.delete(output);
    });
  }
}
