import type { Parsed, Webhook, webhookRoutes } from '#contracts';
import type { Query } from './query-types.js';
import { segment, type CallOptions, type Transport } from './transport.js';

const PATH = '/resources/webhooks';

const pathOf = (key: string) => `${PATH}/${segment(key)}`;

export class Webhooks {
  constructor(private readonly transport: Transport) {}

  async list(options?: CallOptions): Promise<Webhook[]> {
    return (await this.transport.call<{ webhooks: Webhook[] }>('GET', PATH, options)).webhooks;
  }

  get(key: string, options?: CallOptions): Promise<Webhook> {
    return this.transport.call('GET', pathOf(key), options);
  }

  /** The answer has `secret` only for a new webhook, or with `renewSecret`. */
  put(
    key: string,
    body: { url: string; query: Query; renewSecret?: boolean | null },
    options?: CallOptions,
  ): Promise<Webhook & { secret?: string }> {
    return this.transport.call('PUT', pathOf(key), { ...options, body });
  }

  delete(key: string, options?: CallOptions): Promise<void> {
    return this.transport.call('DELETE', pathOf(key), options);
  }

  /** Sends a signed delivery without nodes, and tells how it went. */
  test(key: string, options?: CallOptions): Promise<Parsed<typeof webhookRoutes.test, 'response'>> {
    return this.transport.call('POST', `${pathOf(key)}/test`, options);
  }
}
