import { Bus } from '#bus';
import { feedOperations, webhookResource, webhookRoutes as routes } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Poster } from './poster.js';
import { WebhookDispatcher } from './webhook-dispatcher.js';
import { WebhookStore } from './webhook-store.js';

const TEST_BODY = Buffer.from(JSON.stringify({ nodes: [], removed: [], isTest: true }));

@Controller()
export class WebhooksController {
  constructor(
    private readonly store: WebhookStore,
    private readonly poster: Poster,
    private readonly dispatcher: WebhookDispatcher,
    private readonly bus: Bus,
  ) {}

  @Handles(routes.list)
  async list({ access }: Call<typeof routes.list>) {
    return {
      webhooks: (await this.store.list()).filter(({ key }) => access.allows(webhookResource(key), ['read'])),
    };
  }

  @Handles(routes.get)
  get({ access, params: { key } }: Call<typeof routes.get>) {
    access.demand(webhookResource(key), ['read']);
    return this.store.get(key);
  }

  @Handles(routes.put)
  async put({ access, caller, address, requestId, body, params: { key } }: Call<typeof routes.put>) {
    access.demand(webhookResource(key), ['write']);
    await this.poster.check(body.url);
    const start = await this.bus.call(feedOperations.startFeed, { query: body.query }, { caller, requestId });
    const saved = await this.store.save(key, body, { caller, address }, start);
    this.dispatcher.wake();
    return saved;
  }

  @Handles(routes.remove)
  async remove({ access, caller, address, params: { key } }: Call<typeof routes.remove>) {
    access.demand(webhookResource(key), ['write']);
    await this.store.remove(key, { caller, address });
    this.dispatcher.wake();
  }

  @Handles(routes.test)
  async test({ access, signal, params: { key } }: Call<typeof routes.test>) {
    access.demand(webhookResource(key), ['write']);
    const outcome = await this.poster.post(
      await this.store.receiverOf(key),
      `msg_${randomUUID()}`,
      TEST_BODY,
      signal,
    );
    return { delivered: outcome.error === null, ...outcome };
  }
}
