import { Bus } from '#bus';
import { modelChangedTopic } from '#contracts';
import { Database, tryLock, withOwnConnection, type Sql } from '#database';
import { BackgroundLoop, LOG, SignalReporter, type Logger } from '#service';
import { Wakeup } from '#waiting';
import { Inject, Injectable } from '@nestjs/common';
import { FieldIndexBuilder } from './field-index-builder.js';
import { FieldSignals } from './field-signals.js';
import { refreshStaleStatistics } from './planner-statistics.js';

const POLL_MS = 1000;

/** Runs the builder on one replica: the one whose connection holds the lock. The others stand by. */
@Injectable()
export class FieldIndexKeeper extends BackgroundLoop {
  private readonly signals: FieldSignals;
  private readonly modelChanges = new Wakeup();

  constructor(
    private readonly database: Database,
    bus: Bus,
    reporter: SignalReporter,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Building the indexes of fields', intervalMs: POLL_MS }, log);
    this.signals = new FieldSignals(reporter);
    bus.subscribe(modelChangedTopic, () => this.modelChanges.notify());
    this.stopping.addEventListener('abort', () => this.modelChanges.notify());
  }

  protected round(): Promise<void> {
    return withOwnConnection(this.database, this.stopping, (connection) => this.lead(connection));
  }

  /** Waits for the lock, then builds indexes until the connection fails or the service stops. */
  private async lead(connection: Sql): Promise<void> {
    const { modelChanges } = this;
    while (!(await tryLock(connection, 'field-indexes')))
      await modelChanges.waitAfter(modelChanges.count, POLL_MS);
    const builder = new FieldIndexBuilder(connection, this.database, this.signals, this.log);
    while (!this.stopping.aborted) {
      const seen = modelChanges.count;
      if (await builder.step()) continue;
      await refreshStaleStatistics(connection);
      await modelChanges.waitAfter(seen, POLL_MS);
    }
  }
}
