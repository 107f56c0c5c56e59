import { Settings } from '#settings';
import { Module } from '@nestjs/common';
import { ApiDocs } from './api-docs/api-docs.js';
import { Authenticator } from './authentication/authenticator.js';
import { ConsolePages } from './console/console-pages.js';
import { AnswerStreams } from './following/answer-streams.js';
import { FeedRequests } from './following/feed-requests.js';
import { GraphqlSockets } from './following/graphql-sockets.js';
import { SubscriptionLimits } from './following/subscription-limits.js';
import { Subscriptions } from './following/subscriptions.js';
import { Forwarder } from './forwarding/forwarder.js';
import { LoadGate } from './forwarding/load-gate.js';
import { CrossOrigin } from './http/cross-origin.js';
import { Health } from './monitoring/health.js';
import { RequestMonitor } from './monitoring/request-monitor.js';
import { SignalFeed } from './signals/signal-feed.js';
import { SignalStreams } from './signals/signal-streams.js';

@Module({
  providers: [
    Health,
    RequestMonitor,
    CrossOrigin,
    Authenticator,
    { provide: LoadGate, inject: [Settings], useFactory: ({ limits }: Settings) => new LoadGate(limits) },
    Forwarder,
    SubscriptionLimits,
    Subscriptions,
    AnswerStreams,
    GraphqlSockets,
    FeedRequests,
    SignalFeed,
    SignalStreams,
    ApiDocs,
    ConsolePages,
  ],
})
export class GatewayModule {}
