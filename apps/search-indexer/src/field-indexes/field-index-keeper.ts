import { Bus } from '#bus';
import { modelChangedTopic } from '#contracts';
import { Database, tryLock, withOwnConnection, type Sql } from '#database';
import { LOG, SignalReporter, type Logger } from '#service';
import { Loop, Wakeup } from '#waiting';
import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { FieldIndexBuilder } from './field-index-builder.js';
import { FieldSignals } from './field-signals.js';
import { refreshStaleStatistics } from './planner-statistics.js';

const POLL_MS = 1000;

/** Runs the builder on one replica: the one whose connection holds the lock. The others stand by. */
@Injectable()
export class FieldIndexKeeper implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopping = new AbortController();
  private readonly signals: FieldSignals;
  private readonly modelChanges = new Wakeup();
  private readonly loop: Loop;

  constructor(
    private readonly database: Database,
    bus: Bus,
    reporter: SignalReporter,
    @Inject(LOG) private readonly log: Logger,
  ) {
    this.signals = new FieldSignals(reporter);
    const round = () =>
      withOwnConnection(database, this.stopping.signal, (connection) => this.lead(connection));
    this.loop = new Loop('Building the indexes of dynamic fields', POLL_MS, round, log);
    bus.subscribe(modelChangedTopic, () => this.modelChanges.ring());
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    this.modelChanges.ring();
    return this.loop.stop();
  }

  /** Ends only with the connection. */
  private async lead(connection: Sql): Promise<void> {
    const { modelChanges } = this;
    while (!(await tryLock(connection, 'field-indexes')))
      await modelChanges.after(modelChanges.rings, POLL_MS);
    const builder = new FieldIndexBuilder(connection, this.database, this.signals, this.log);
    while (!this.stopping.signal.aborted) {
      const { rings } = modelChanges;
      if (await builder.step()) continue;
      await refreshStaleStatistics(connection);
      await modelChanges.after(rings, POLL_MS);
    }
  }
}
