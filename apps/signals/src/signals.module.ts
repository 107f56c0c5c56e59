import { Module } from '@nestjs/common';
import { IntegrationSignals } from './api/integration-signals.js';
import { SignalsController } from './api/signals.controller.js';
import { Expiry } from './reports/expiry.js';
import { SearchLagMetric } from './reports/search-lag-metric.js';
import { ServiceReports } from './reports/service-reports.js';
import { ServerMonitor } from './servers/server-monitor.js';
import { CopyKeeper } from './store/copy-keeper.js';
import { SignalBucket } from './store/signal-bucket.js';
import { SignalStore } from './store/signal-store.js';

@Module({
  controllers: [SignalsController],
  providers: [
    SignalBucket,
    CopyKeeper,
    SignalStore,
    IntegrationSignals,
    ServiceReports,
    Expiry,
    SearchLagMetric,
    ServerMonitor,
  ],
})
export class SignalsModule {}
