import { SMALL_BODY_BYTES } from '#contracts';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { GRAPHQL_TRANSPORT_WS_PROTOCOL } from 'graphql-ws';
import { WebSocketServer } from 'ws';
import { Authenticator } from '../authentication/authenticator.js';
import { HTTP_SERVER } from '../http/http-server.js';
import { GraphqlSocket } from './graphql-socket.js';
import { SubscriptionLimits } from './subscription-limits.js';
import { Subscriptions } from './subscriptions.js';

const PING_MS = 15_000;
/** Each can hold a message's worth of memory without having shown a token. */
const MAX_STRANGERS = 2000;

/** Accepts WebSockets on `/graphql`. The HTTP server passes on no other upgrade. */
@Injectable()
export class GraphqlSockets implements OnModuleInit, OnModuleDestroy {
  private readonly open = new Set<GraphqlSocket>();
  private readonly pings = setInterval(() => this.open.forEach((socket) => socket.ping()), PING_MS).unref();
  /** Sockets that have shown no token yet. */
  private readonly strangers = new Set<GraphqlSocket>();
  private readonly sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    // Larger than a live query may be, so that one just past that limit gets an error that names it.
    maxPayload: 4 * SMALL_BODY_BYTES,
    handleProtocols: (offered) => offered.has(GRAPHQL_TRANSPORT_WS_PROTOCOL) && GRAPHQL_TRANSPORT_WS_PROTOCOL,
  });

  constructor(
    @Inject(HTTP_SERVER) private readonly server: FastifyInstance,
    private readonly authenticator: Authenticator,
    private readonly subscriptions: Subscriptions,
    private readonly limits: SubscriptionLimits,
  ) {}

  onModuleInit(): void {
    const { authenticator, subscriptions, limits, open, strangers } = this;
    this.server.server.on('upgrade', (request, stream, head) =>
      this.sockets.handleUpgrade(request, stream, head, (webSocket) => {
        const onSignedIn = () => strangers.delete(socket);
        const socket = new GraphqlSocket(webSocket, request, {
          authenticator,
          subscriptions,
          limits,
          onSignedIn,
        });
        for (const set of [open, strangers]) set.add(socket);
        webSocket.once('close', () => [open, strangers].forEach((set) => set.delete(socket)));
        // The oldest has had the most time to sign in, so it is the one to go.
        if (strangers.size <= MAX_STRANGERS) return;
        const oldest = strangers.values().next().value!;
        strangers.delete(oldest);
        oldest.turnAway();
      }),
    );
  }

  onModuleDestroy(): void {
    clearInterval(this.pings);
    this.sockets.close();
    for (const socket of this.open) socket.turnAway();
  }
}
