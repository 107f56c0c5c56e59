import { Bus } from '#bus';
import { ApiError, SMALL_BODY_BYTES } from '#contracts';
import { Injectable } from '@nestjs/common';
import { hash } from 'node:crypto';
import { LoadGate } from '../forwarding/load-gate.js';
import { SharedQuery, type LiveRequest } from './shared-query.js';
import { Subscriber, type Outlet } from './subscriber.js';
import { SubscriptionLimits } from './subscription-limits.js';

/** This gateway's live queries, whatever protocol they came by. */
@Injectable()
export class Subscriptions {
  private readonly queries = new Map<string, SharedQuery>();

  constructor(
    private readonly bus: Bus,
    private readonly gate: LoadGate,
    private readonly limits: SubscriptionLimits,
  ) {}

  /** Throws past a limit. Returns the function that unsubscribes, which must be called once, also after a failure. */
  open(request: LiveRequest, outlet: Outlet): () => void {
    const { route, head, body } = request;
    const query = JSON.stringify([route.name, head.query]);
    if (body.length + JSON.stringify(head.query ?? '').length > SMALL_BODY_BYTES) {
      const message = `The size of a live query in bytes passes the limit of ${SMALL_BODY_BYTES}`;
      throw new ApiError('LIMIT_EXCEEDED', message, { limit: SMALL_BODY_BYTES });
    }
    const { identityId, grants, attributes } = head.caller;
    const key = hash(
      'sha256',
      Buffer.concat([Buffer.from(query + JSON.stringify([grants, attributes])), body]),
    );
    const giveBack = this.limits.take(identityId, key);
    const shared =
      this.queries.get(key) ?? new SharedQuery(this.bus, this.gate, () => this.queries.delete(key));
    this.queries.set(key, shared);
    const subscriber = new Subscriber(outlet);
    shared.add(subscriber, request);
    return () => {
      shared.remove(subscriber);
      giveBack();
    };
  }
}
