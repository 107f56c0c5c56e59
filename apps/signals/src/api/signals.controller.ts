import {
  ApiError,
  isUnderSignalPrefix,
  quoted,
  signalOperations,
  signalResource,
  signalRoutes,
} from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { ServiceReports } from '../reports/service-reports.js';
import { SignalBucket } from '../store/signal-bucket.js';
import { SignalStore } from '../store/signal-store.js';
import { IntegrationSignals } from './integration-signals.js';

@Controller()
export class SignalsController {
  constructor(
    private readonly store: SignalStore,
    private readonly bucket: SignalBucket,
    private readonly integrations: IntegrationSignals,
    private readonly reports: ServiceReports,
  ) {}

  @Handles(signalRoutes.list)
  async list({ query, access }: Call<typeof signalRoutes.list>) {
    const entries = await this.store.entries(
      (key) => isUnderSignalPrefix(key, query.prefix) && access.allows(signalResource(key), ['read']),
    );
    return { signals: entries.flatMap(({ signal }) => signal ?? []) };
  }

  @Handles(signalRoutes.get)
  async get({ params: { '*': key }, access }: Call<typeof signalRoutes.get>) {
    access.demand(signalResource(key), ['read']);
    const entry = key ? await this.bucket.get(key) : undefined;
    if (entry?.signal) return entry.signal;
    throw new ApiError('NOT_FOUND', `There is no signal ${quoted(key)}`);
  }

  @Handles(signalRoutes.put)
  put({ params: { '*': key }, access, body, bytes }: Call<typeof signalRoutes.put>) {
    access.demand(signalResource(key), ['write']);
    return this.integrations.report(key, body, bytes.length);
  }

  @Handles(signalRoutes.remove)
  remove({ params: { '*': key }, access }: Call<typeof signalRoutes.remove>) {
    access.demand(signalResource(key), ['write']);
    return this.integrations.remove(key);
  }

  @Handles(signalOperations.report)
  async report({ body: { service, states } }: Call<typeof signalOperations.report>) {
    return { superseded: await this.reports.merge(service, states) };
  }

  @Handles(signalOperations.states)
  async states() {
    return (await this.store.entries()).map(({ key, at, signal }) => ({ key, at, signal }));
  }
}
