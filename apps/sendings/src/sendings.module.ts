import { DatabaseModule } from '#database';
import { EventStore } from '#event-store';
import { JobQueues } from '#queue';
import { Module } from '@nestjs/common';
import { Outbox } from './api/outbox.js';
import { SendingsController } from './api/sendings.controller.js';
import { Courier } from './delivery/courier.js';
import { Dispatcher } from './delivery/dispatcher.js';
import { Mailer } from './delivery/mailer.js';
import { RecipientErasure } from './delivery/recipient-erasure.js';
import { WebhooksModule } from './webhooks/webhooks.module.js';

@Module({
  imports: [DatabaseModule, WebhooksModule],
  controllers: [SendingsController],
  providers: [Courier, Dispatcher, EventStore, JobQueues, Mailer, Outbox, RecipientErasure],
})
export class SendingsModule {}
