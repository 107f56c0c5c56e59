import type { ReplyHeaders } from '#bus';
import { ApiError, DIGEST_HEADER, LIVE_HEADER, MIN_POSITION_HEADER } from '#contracts';
import { withDeadline } from '#waiting';
import { Injectable } from '@nestjs/common';
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { QueryRunner, type Answer, type QueryCall, type RequestReader } from '../query-runner.js';
import { HitFinder, searchesIn } from '../search/hit-finder.js';
import { ChangeWatch, type Mark } from './change-watch.js';
import { dependenciesOf, tablesOf } from './dependencies.js';
import { Pace } from './pace.js';

/** What a live query's last run found. The gateway keeps it, so any replica can take the next step. */
interface Seen {
  digest: string;
  /** Absent if the answer may already be out of date. */
  mark?: Mark;
  tables: string[];
  searches: boolean;
  readsClock: boolean;
  restMs: number;
}

/** A gateway that has died cancels nothing. One that lives simply asks again. */
const STEP_DEADLINE = {
  ms: 5 * 60_000,
  error: () => new ApiError('CANCELLED', 'The answer has not changed'),
};
const CLOCK_TICK_MS = 5000;
/** A query that takes longer rests for as long as it ran, since it holds up others meanwhile. */
const SLOW_MS = 100;

/** Answers a step of a live query once its answer differs from the last one. Any other query is simply run. */
@Injectable()
export class LiveQueries {
  constructor(
    private readonly runner: QueryRunner,
    private readonly finder: HitFinder,
    private readonly watch: ChangeWatch,
    private readonly pace: Pace,
  ) {}

  async run(call: QueryCall, read: RequestReader): Promise<Answer & { headers?: ReplyHeaders }> {
    const given = call.headers[LIVE_HEADER];
    if (given === undefined) return this.runner.run(call, read);
    if (given === '') return withHeaders(await this.runFirst(call, read));
    return withDeadline({ ...STEP_DEADLINE, signal: call.signal }, async (signal) => {
      const { caller, headers } = call;
      for (let last = JSON.parse(given) as Seen; ;) {
        const run = await this.runAfter(last, { caller, headers, signal }, read);
        if (run.seen.digest !== last.digest) return withHeaders(run);
        last = run.seen;
      }
    });
  }

  /** It does not wait for a search index, so a query with a phrase is run again once that has caught up. */
  private async runFirst(call: QueryCall, read: RequestReader) {
    const run = await this.runAt(this.watch.mark, call.headers[MIN_POSITION_HEADER], call, read);
    return { ...run, seen: { ...run.seen, restMs: 0, mark: run.seen.searches ? undefined : run.seen.mark } };
  }

  private async runAfter(last: Seen, call: QueryCall, read: RequestReader) {
    const { signal } = call;
    if (last.restMs > 0) await sleep(last.restMs, undefined, { signal }).catch(() => signal.throwIfAborted());
    if (last.mark)
      await this.watch.changeSince(
        last.mark,
        last.tables,
        last.readsClock ? CLOCK_TICK_MS : Infinity,
        signal,
      );
    if (this.watch.isStopping)
      throw new ApiError('SERVICE_UNAVAILABLE', 'The service graph-query is stopping');
    if (!last.searches)
      return this.pace.run(() => this.runAt(this.watch.mark, undefined, call, read), signal);

    const { mark, position } = this.watch;
    const isIndexed = await this.awaitIndexes(position, call, read);
    return this.pace.run(
      () => this.runAt(isIndexed ? mark : undefined, isIndexed ? position : undefined, call, read),
      signal,
    );
  }

  private async awaitIndexes(minPosition: string, call: QueryCall, read: RequestReader): Promise<boolean> {
    try {
      await this.runner.withPlan(call, read, async (planned, signal) => {
        await this.finder.awaitIndexes(planned.roots, { minPosition, signal });
        return planned;
      });
      return true;
    } catch (error) {
      if (error instanceof ApiError && error.code === 'INDEX_BEHIND') return false;
      throw error;
    }
  }

  private async runAt(
    mark: Mark | undefined,
    minPosition: string | undefined,
    call: QueryCall,
    read: RequestReader,
  ) {
    const { caller, signal } = call;
    const start = performance.now();
    const headers = { [MIN_POSITION_HEADER]: minPosition };
    const answer = await this.runner.run({ caller, signal, headers, mustBeCurrent: true }, read);
    const ms = Math.round(performance.now() - start);
    const seen: Seen = {
      digest: hash('sha256', answer.json, 'base64url'),
      mark,
      tables: [...new Set(answer.roots.flatMap((root) => tablesOf(dependenciesOf(root))))],
      searches: searchesIn(answer.roots).length > 0,
      readsClock: answer.clockReadAt !== undefined,
      restMs: ms > SLOW_MS ? ms : 0,
    };
    return { answer, seen };
  }
}

function withHeaders({ answer, seen }: { answer: Answer; seen: Seen }) {
  return { ...answer, headers: { [LIVE_HEADER]: JSON.stringify(seen), [DIGEST_HEADER]: seen.digest } };
}
