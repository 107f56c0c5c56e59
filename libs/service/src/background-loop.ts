import { Loop } from '#waiting';
import type { OnApplicationBootstrap, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import type { Logger } from './log.js';

export interface LoopOptions {
  /** Starts the log line "NAME failed, and will be tried again". */
  name: string;
  intervalMs: number;
  /** Starts with its own module. By default the loop waits until every module is initialized. */
  startsEarly?: boolean;
}

/** Base class for a Nest provider whose `round` runs in a `Loop` for as long as the service is up. */
export abstract class BackgroundLoop implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy {
  private readonly shutdown = new AbortController();
  /** Aborts when the service begins to stop. A long round should end on it. */
  protected readonly stopping = this.shutdown.signal;
  protected readonly loop: Loop;

  constructor(
    private readonly options: LoopOptions,
    protected readonly log: Logger,
  ) {
    this.loop = new Loop(options.name, options.intervalMs, () => this.round(), log);
  }

  protected abstract round(): Promise<unknown>;

  onModuleInit(): void {
    if (this.options.startsEarly) this.loop.start();
  }

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  /** Waits for the round that is under way. */
  onModuleDestroy(): Promise<void> {
    this.shutdown.abort();
    return this.loop.stop();
  }
}
