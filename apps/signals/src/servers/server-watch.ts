import { serverSignal, SIGNAL_REFRESH_MS } from '#contracts';
import { ServiceContext } from '#service';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { configuredProbes, type Probe } from './probes.js';

/** Keeps the signals `servers/NAME`, which name the cause of an outage. */
@Injectable()
export class ServerWatch implements OnModuleInit, OnModuleDestroy {
  private probes: Probe[] = [];
  private clock?: NodeJS.Timeout;
  private round?: Promise<Record<string, boolean>>;

  constructor(private readonly context: ServiceContext) {}

  async onModuleInit(): Promise<void> {
    this.probes = await configuredProbes(this.context.settings);
    this.clock = setInterval(() => void this.probeServers(), SIGNAL_REFRESH_MS);
    // This report can only arrive while NATS is up.
    this.context.signals.report(serverSignal('nats'));
    void this.probeServers();
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.clock);
    for (const probe of this.probes.splice(0)) await probe.close?.();
  }

  probeServers(): Promise<Record<string, boolean>> {
    return (this.round ??= Promise.all(this.probes.map((probe) => this.ask(probe)))
      .then((answers) => Object.fromEntries(answers))
      .finally(() => (this.round = undefined)));
  }

  private async ask(probe: Probe): Promise<[string, boolean]> {
    const fault = await probe.check().then(() => undefined, reasonOf);
    if (this.probes.includes(probe)) this.context.signals.report(serverSignal(probe.server, fault));
    return [probe.server, fault === undefined];
  }
}

/** A system error's message holds the server's address, which readers of signals need not learn. */
function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  if (!(error instanceof Error)) return 'it does not answer';
  if ('syscall' in error && 'code' in error) return String(error.code);
  return error.cause ? reasonOf(error.cause) : error.message || error.name;
}
