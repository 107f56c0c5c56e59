import { ApiError } from '#contracts';
import { Database, sqlStateOf, violatedUniqueConstraint, withOwnConnection } from '#database';
import { ModelSource } from '#graph-model';
import { BudgetTakenError, Reservation, Semaphore } from '#waiting';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Aggregate, DomainEvent, ReadModelTable } from './aggregate.js';
import { EventTransaction } from './event-transaction.js';
import { Replay, type ReplayResult } from './replay/replay.js';
import { RowTakenError } from './row-changes.js';

export interface Committed<Result> {
  result: Result;
  /** What a write answers in `Ordna-Position`. */
  position: string;
}

/** Loaded, changed and stored again, a stream can take twenty times its stored size. */
const MAX_LOADED_BYTES = 6 * 1024 * 1024;
const MAX_LOST_RACES = 8;
const DEADLOCK = '40P01';
const STREAM_CONSTRAINTS = ['event_streams_key', 'event_commits_version'];

@Injectable()
export class EventStore implements OnModuleDestroy {
  readonly models: ModelSource;
  private readonly budget = new Semaphore(MAX_LOADED_BYTES);
  private readonly stopping = new AbortController();

  constructor(private readonly database: Database) {
    this.models = new ModelSource(database);
  }

  /**
   * Runs `work`, then stores its events, read models and outbox rows in the same transaction. `work` runs
   * again if it lost a race to create a stream or a row, or had to wait for memory, so it must have no effect
   * outside the transaction. `signal` ends that wait, and the reading of past states.
   */
  async transact<Result>(
    identityId: string | null,
    work: (transaction: EventTransaction) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Committed<Result>> {
    const memory = new Reservation(this.budget);
    try {
      for (let lostRaces = 0; ;) {
        try {
          return await this.database.transaction(async (sql) => {
            const model = await this.models.current(sql);
            const transaction = new EventTransaction(sql, model, identityId, memory, signal);
            const result = await work(transaction);
            return { result, position: await transaction.save() };
          });
        } catch (error) {
          if (error instanceof BudgetTakenError) await memory.waitFor(error, signal);
          else if (!isLostRace(error)) throw error;
          else if (++lostRaces === MAX_LOST_RACES) throw tooContended(error);
        }
      }
    } finally {
      memory.leave();
    }
  }

  /** Rebuilds `tables` from the event log. `aggregates` must be all that write to them: any other row is deleted. */
  async replay(
    aggregates: readonly Aggregate<unknown, DomainEvent>[],
    tables: readonly ReadModelTable[],
    onProgress?: (streams: number) => void,
  ): Promise<ReplayResult> {
    const model = await this.models.current();
    return withOwnConnection(this.database, this.stopping.signal, (sql) =>
      new Replay(sql, model, aggregates, tables).run(onProgress),
    );
  }

  onModuleDestroy(): void {
    this.stopping.abort();
  }
}

function isLostRace(error: unknown): boolean {
  const constraint = violatedUniqueConstraint(error) ?? '';
  return (
    error instanceof RowTakenError ||
    STREAM_CONSTRAINTS.includes(constraint) ||
    sqlStateOf(error) === DEADLOCK
  );
}

function tooContended(cause: unknown): ApiError {
  const message = 'The write kept colliding with others, and nothing was saved. Try it again';
  return new ApiError('OVERLOADED', message, undefined, { cause });
}
