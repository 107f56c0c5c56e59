import { Bus } from '#bus';
import { ApiError, isOutage, REPLAY_SIGNAL, replayOperations, type ReplayProgress } from '#contracts';
import { Database, tryLock, withOwnConnection, type Sql } from '#database';
import { EventStore, type ReplayResult } from '#event-store';
import { BackgroundLoop, LOG, SignalReporter, type Logger } from '#service';
import { retry } from '#waiting';
import { Inject, Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { ACTOR_KINDS } from '../actor-kinds.js';
import { actorAggregate } from '../actor/actor-aggregate.js';
import { registryEntries, registryEntry } from '../registry/registry-entry.js';

const POLL_MS = 2000;
const SERVICE_WAIT_MS = 60_000;

const WORDING = {
  running: { code: 'REPLAY_RUNNING', messageTemplate: 'Replayed {done} of {total} event streams' },
  done: {
    code: 'REPLAY_DONE',
    messageTemplate: 'Replayed {done} event streams and repaired {repaired} rows',
  },
  failed: { code: 'REPLAY_FAILED', messageTemplate: 'The replay failed: {error}' },
};

type Step = (onProgress: (streams: number) => void) => Promise<ReplayResult>;

/** Runs the pending replay, which rebuilds read models from events. If a replica dies, another starts over. */
@Injectable()
export class Replayer extends BackgroundLoop {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly bus: Bus,
    private readonly signals: SignalReporter,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'A replay', intervalMs: POLL_MS }, log);
  }

  /** Does not wait for the round: an interrupted replay changes nothing, and another replica starts it over. */
  override onModuleDestroy(): Promise<void> {
    void super.onModuleDestroy();
    return Promise.resolve();
  }

  /** Asks for a replay and returns its id. If one is already pending or running, returns that one's id. */
  async request(): Promise<string> {
    const [pending] = await this.database.query<{ id: string }>(
      `insert into pending_replay values ($1)
       on conflict (singleton) do update set id = pending_replay.id returning id`,
      [randomUUID()],
    );
    this.loop.wake();
    return pending!.id;
  }

  protected async round(): Promise<void> {
    if (!(await pendingId(this.database))) return;
    await withOwnConnection(this.database, this.stopping, async (sql) => {
      const replayId = (await tryLock(sql, 'replay')) && (await pendingId(sql));
      if (!replayId) return;
      const outcome = await this.run(replayId);
      await sql.query('delete from pending_replay');
      this.report(outcome);
    });
  }

  /** Throws only where the replay should be tried again. */
  private async run(replayId: string): Promise<ReplayProgress> {
    const [streams] = await this.database.query<{ count: string }>(
      'select count(*) from event_commits where version = 1',
    );
    const tally = { replayId, done: 0, total: Number(streams?.count), repaired: 0 };
    const onProgress = (inStep: number) => {
      const done = Math.min(tally.done + inStep, tally.total);
      this.report({ ...tally, state: 'running', done });
    };
    try {
      for (const step of this.steps(replayId)) {
        onProgress(0);
        const result = await step(onProgress);
        tally.done += result.streams;
        tally.repaired += result.repaired;
      }
      return { ...tally, state: 'done', total: tally.done };
    } catch (error) {
      const isDatabaseDown = error instanceof ApiError && error.code === 'DATABASE_UNAVAILABLE';
      if (isDatabaseDown || this.stopping.aborted) throw error;
      this.log.error({ err: error, replayId }, 'A replay failed');
      return { ...tally, state: 'failed', error: (error as Error).message };
    }
  }

  /** The registry goes first, since the model decides which repaired rows are sent to the search indexes. */
  private steps(replayId: string): Step[] {
    // All actors are one step, since two types of them may keep their parts in one table.
    const kinds = Object.values(ACTOR_KINDS);
    const tables = new Map(
      kinds.flatMap((kind) => [kind.table, ...kind.details]).map((table) => [table.name, table]),
    );
    return [
      (onProgress) => this.store.replay([registryEntry], [registryEntries], onProgress),
      (onProgress) => this.store.replay(kinds.map(actorAggregate), [...tables.values()], onProgress),
      ...Object.values(replayOperations).map(
        (operation) => () => this.whenAvailable(() => this.bus.call(operation, { replayId })),
      ),
    ];
  }

  private report(progress: ReplayProgress): void {
    const severity = progress.state === 'failed' ? 'error' : 'information';
    this.signals.report({ key: REPLAY_SIGNAL, severity, ...WORDING[progress.state], properties: progress });
  }

  private whenAvailable<Result>(call: () => Promise<Result>): Promise<Result> {
    const until = AbortSignal.any([this.stopping, AbortSignal.timeout(SERVICE_WAIT_MS)]);
    return retry({ when: isOutage, until }, call);
  }
}

async function pendingId(sql: Sql): Promise<string | undefined> {
  return (await sql.query<{ id: string }>('select id from pending_replay'))[0]?.id;
}
