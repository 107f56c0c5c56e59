import { ChangeStream } from '#changes';
import { JobQueues } from '#queue';
import { Module } from '@nestjs/common';
import { Poster } from './poster.js';
import { WebhookCourier } from './webhook-courier.js';
import { WebhookDispatcher } from './webhook-dispatcher.js';
import { WebhookFeed } from './webhook-feed.js';
import { WebhookListener } from './webhook-listener.js';
import { WebhookStore } from './webhook-store.js';
import { WebhooksController } from './webhooks.controller.js';

@Module({
  controllers: [WebhooksController],
  providers: [
    ChangeStream,
    Poster,
    WebhookCourier,
    WebhookDispatcher,
    JobQueues,
    WebhookFeed,
    WebhookListener,
    WebhookStore,
  ],
})
export class WebhooksModule {}
