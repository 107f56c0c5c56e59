import { Module } from '@nestjs/common';
import { ApiDocs } from './api-docs/api-docs.js';
import { Authenticator } from './authentication/authenticator.js';
import { ConsolePages } from './console/console-pages.js';
import { Forwarder } from './forwarding/forwarder.js';
import { Health } from './monitoring/health.js';
import { RequestMonitor } from './monitoring/request-monitor.js';
import { SignalFeed } from './signals/signal-feed.js';
import { SignalStreams } from './signals/signal-streams.js';

@Module({
  providers: [
    Health,
    RequestMonitor,
    Authenticator,
    Forwarder,
    SignalFeed,
    SignalStreams,
    ApiDocs,
    ConsolePages,
  ],
})
export class GatewayModule {}
