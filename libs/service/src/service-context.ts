import { Bus, Reply } from '#bus';
import {
  pingOperation,
  serverSignal,
  SIGNAL_REFRESH_MS,
  type ServerName,
  type ServiceName,
} from '#contracts';
import { Settings } from '#settings';
import { Loop } from '#waiting';
import { Module, type DynamicModule, type Type, type ValueProvider } from '@nestjs/common';
import { HealthChecks, type Check } from './health-checks.js';
import { createLog, LOG, type Logger } from './log.js';
import { Metrics } from './metrics.js';
import { Refusals } from './refusals.js';
import { SignalReporter } from './signal-reporter.js';

/** What every service has. `Settings`, `Bus`, `LOG`, `SignalReporter` and this class can be injected anywhere. */
export class ServiceContext {
  readonly signals: SignalReporter;
  readonly metrics: Metrics;
  readonly refusals: Refusals;
  readonly health = new HealthChecks();
  private readonly watches: Loop[] = [];
  private readonly shutdown = new AbortController();
  /** Aborts before the service waits for its requests to end, so that those which only wait can end at once. */
  readonly stopping = this.shutdown.signal;

  private constructor(
    readonly name: ServiceName,
    readonly settings: Settings,
    readonly log: Logger,
    readonly bus: Bus,
  ) {
    this.signals = new SignalReporter(name, bus, log);
    this.metrics = new Metrics(name, bus);
    this.refusals = new Refusals(bus, log);
  }

  static async open(name: ServiceName, settings: Settings): Promise<ServiceContext> {
    const log = createLog(name, settings);
    return new ServiceContext(name, settings, log, await Bus.connect(name, settings, log));
  }

  rootModule(features: Type, values: ValueProvider[] = []): DynamicModule {
    const providers = [
      { provide: ServiceContext, useValue: this },
      { provide: Settings, useValue: this.settings },
      { provide: LOG, useValue: this.log },
      { provide: Bus, useValue: this.bus },
      { provide: SignalReporter, useValue: this.signals },
      ...values,
    ];
    return { module: RootModule, global: true, imports: [features], providers, exports: providers };
  }

  /** Adds a check to health, and keeps its outcome in the signal `servers/NAME`. */
  watchServer(server: ServerName, check: Check): void {
    this.health.add(server, check);
    const report = async () => this.signals.report(serverSignal(server, await this.health.run(server)));
    this.watches.push(new Loop(`Checking ${server}`, SIGNAL_REFRESH_MS, report, this.log));
  }

  /** Tells the rest of the system that the service is ready. */
  announce(): void {
    this.bus.serve(pingOperation(this.name), async () => Reply.json(await this.health.runAll()));
    for (const watch of this.watches) watch.start();
    this.signals.start();
    this.log.info('Started');
  }

  /** Call it before the checks lose their connections, or they would report outages. */
  async beginStopping(): Promise<void> {
    this.shutdown.abort();
    await Promise.all(this.watches.map((watch) => watch.stop()));
  }

  async close(): Promise<void> {
    await this.signals.close();
    await this.bus.close();
  }
}

@Module({})
class RootModule {}
