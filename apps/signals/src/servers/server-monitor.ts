import { serverSignal } from '#contracts';
import { ServiceContext } from '#service';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { SignalBucket } from '../store/signal-bucket.js';
import { configuredProbes, type Probe } from './probes.js';

/** Watches the servers that all services share. */
@Injectable()
export class ServerMonitor implements OnModuleInit, OnApplicationShutdown {
  private probes: Probe[] = [];

  constructor(
    private readonly context: ServiceContext,
    private readonly bucket: SignalBucket,
  ) {}

  async onModuleInit(): Promise<void> {
    const { context, bucket } = this;
    this.probes = await configuredProbes(context.settings);
    for (const probe of this.probes) context.watchServer(probe.server, () => probe.check());
    // This report can only arrive while NATS is up.
    context.signals.report(serverSignal('nats'));
    context.health.add('signals', () => bucket.get(serverSignal('nats').key));
  }

  async onApplicationShutdown(): Promise<void> {
    for (const probe of this.probes) await probe.close?.();
  }
}
