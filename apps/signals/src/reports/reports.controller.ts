import { signalOperations, type SignalState } from '#contracts';
import { Handles, type Call } from '#service';
import { Controller } from '@nestjs/common';
import { SignalStore } from '../store/signal-store.js';
import { ServiceReports } from './service-reports.js';

@Controller()
export class ReportsController {
  constructor(
    private readonly store: SignalStore,
    private readonly reports: ServiceReports,
  ) {}

  @Handles(signalOperations.report)
  async report({ body: { service, states } }: Call<typeof signalOperations.report>) {
    return { superseded: await this.reports.merge(service, states) };
  }

  @Handles(signalOperations.states)
  async states(): Promise<SignalState[]> {
    return (await this.store.entries()).map(({ key, at, signal }) => ({ key, at, signal }));
  }
}
