import { isOutage, modelChangedTopic, searchAdvancedTopic } from '#contracts';
import { BackgroundLoop, ServiceContext } from '#service';
import { Injectable } from '@nestjs/common';
import { nextStep, type IndexStatus } from '../jobs/index-status.js';
import { Jobs } from '../jobs/jobs.js';
import { describeFailure } from '../writing/failures.js';
import { BatchDispatcher } from './batch-dispatcher.js';
import { IndexJanitor } from './index-janitor.js';
import { IndexReporter } from './index-reporter.js';

const ROUND_MS = 500;
const ENGINE_CHECK_MS = 1000;

/** Starts and advances jobs until the indexes match the configuration. Every replica runs one. */
@Injectable()
export class Supervisor extends BackgroundLoop {
  private troubles = new Map<string, string>();
  private engineCheckAt = 0;

  constructor(
    private readonly context: ServiceContext,
    private readonly jobs: Jobs,
    private readonly janitor: IndexJanitor,
    private readonly dispatcher: BatchDispatcher,
    private readonly reporter: IndexReporter,
  ) {
    super({ name: 'Supervising the search indexes', intervalMs: ROUND_MS }, context.log);
    context.bus.subscribe(modelChangedTopic, () => this.loop.wake());
    dispatcher.onBatchEnd(() => this.loop.wake());
  }

  /** Call it after starting or cancelling a job: updates the signals at once, and wakes the loop. */
  async announce(): Promise<void> {
    await this.reporter.report(await this.jobs.statuses(), this.troubles);
    this.loop.wake();
  }

  protected async round(): Promise<void> {
    let statuses = await this.jobs.statuses();
    const troubles = await this.checkEngine(statuses);
    const isEngineUp = troubles.size === 0;
    const due = isEngineUp ? statuses.filter((status) => nextStep(status)) : [];
    await Promise.all(due.map(({ name }) => this.advance(name, troubles)));
    if (due.length > 0) {
      this.context.bus.publish(searchAdvancedTopic, {});
      statuses = await this.jobs.statuses();
    }
    this.troubles = troubles;
    await this.reporter.report(statuses, troubles);
    if (!isEngineUp) return;
    await this.dispatcher.dispatch();
    await this.janitor.dropRetired(statuses.flatMap(({ generations }) => generations));
  }

  private async advance(node: string, troubles: Map<string, string>): Promise<void> {
    try {
      await this.jobs.advance(node);
    } catch (error) {
      this.log[isOutage(error) ? 'debug' : 'warn']({ err: error, node }, 'A search job is held up');
      troubles.set(node, describeFailure(error));
    }
  }

  /** If the engine is down, returns its error for every node. Otherwise the map is empty. */
  private async checkEngine(statuses: IndexStatus[]): Promise<Map<string, string>> {
    try {
      if (performance.now() >= this.engineCheckAt) {
        await this.janitor.noteMissing(statuses.flatMap(({ generations }) => generations));
        this.engineCheckAt = performance.now() + ENGINE_CHECK_MS;
      }
      return new Map();
    } catch (error) {
      return new Map(statuses.map(({ name }) => [name, describeFailure(error)]));
    }
  }
}
