import { limitExceeded } from '#contracts';
import { ServiceContext } from '#service';
import { Injectable } from '@nestjs/common';
import { Gauge } from 'prom-client';

interface Held {
  subscriptions: number;
  /** How many of the subscriptions each distinct live query has. */
  queries: Map<string, number>;
}

/** Counts what stays open to wait for changes: live queries, and requests to the feed. */
@Injectable()
export class SubscriptionLimits {
  private readonly byIdentity = new Map<string, Held>();
  private readonly gauge: Gauge;
  private total = 0;

  constructor(private readonly context: ServiceContext) {
    const help = 'Open live queries and requests to the feed';
    this.gauge = new Gauge({ name: 'ordna_subscriptions', help, registers: [context.metrics.registry] });
  }

  /** Throws past a limit. Returns the function that gives the place back. */
  take(identityId: string, query?: string): () => void {
    const { limits } = this.context.settings;
    const held = this.byIdentity.get(identityId) ?? { subscriptions: 0, queries: new Map<string, number>() };
    if (held.subscriptions >= limits.subscriptionsPerIdentity)
      throw limitExceeded('subscriptionsPerIdentity', limits, 'The number of your subscriptions');
    if (query !== undefined && !held.queries.has(query) && held.queries.size >= limits.liveQueriesPerIdentity)
      throw limitExceeded('liveQueriesPerIdentity', limits, 'The number of your distinct live queries');
    if (this.total >= limits.subscriptions)
      throw limitExceeded('subscriptions', limits, 'The number of subscriptions');

    const count = (step: number) => {
      this.gauge.set((this.total += step));
      held.subscriptions += step;
      if (held.subscriptions > 0) this.byIdentity.set(identityId, held);
      else this.byIdentity.delete(identityId);
      if (query === undefined) return;
      const sharing = (held.queries.get(query) ?? 0) + step;
      if (sharing > 0) held.queries.set(query, sharing);
      else held.queries.delete(query);
    };
    count(1);
    return () => count(-1);
  }
}
