import { SEARCH_SIGNAL_PREFIX } from '#contracts';
import { ServiceContext } from '#service';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { SignalStore } from '../store/signal-store.js';

@Injectable()
export class SearchLagMetric implements OnModuleInit {
  constructor(
    private readonly store: SignalStore,
    private readonly context: ServiceContext,
  ) {}

  onModuleInit(): void {
    const lag: Gauge = new Gauge({
      name: 'ordna_search_lag_changes',
      help: 'Changes that are not yet searchable',
      labelNames: ['node'],
      registers: [this.context.metrics.registry],
      collect: async () => {
        const entries = await this.store
          .entries((key) => key.startsWith(SEARCH_SIGNAL_PREFIX))
          .catch(() => []);
        lag.reset();
        for (const { key, signal } of entries) {
          const changes = signal?.properties.lag;
          if (typeof changes === 'number') lag.set({ node: key.slice(SEARCH_SIGNAL_PREFIX.length) }, changes);
        }
      },
    });
  }
}
