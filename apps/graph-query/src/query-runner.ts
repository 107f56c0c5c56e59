import { ApiError, MIN_POSITION_HEADER, type Caller } from '#contracts';
import { ModelSource, type Model } from '#graph-model';
import { Settings } from '#settings';
import { Visibility } from '#visibility';
import { withDeadline } from '#waiting';
import { Injectable } from '@nestjs/common';
import { CursorCodec } from './plan/cursor-codec.js';
import { planQuery } from './plan/plan-query.js';
import type { NavigationPlan } from './plan/plan.js';
import type { RequestedNavigation } from './request/requested.js';
import { HitFinder, searchesIn, type SearchCall } from './search/hit-finder.js';
import { Readers } from './servers/readers.js';
import { answerTooLarge, queryTooSlow } from './servers/statement-runner.js';
import { AnswerPieces, type AnswerRow } from './sql/answer-pieces.js';
import { compileStatement } from './sql/compile-statement.js';
import { fillMarkers } from './sql/markers.js';

export interface QueryCall {
  caller: Caller;
  headers: Readonly<Record<string, string | undefined>>;
  signal: AbortSignal;
}

export interface Answer {
  /** An object with one key for each root. */
  json: Buffer;
  roots: NavigationPlan[];
}

/** Converts a JSON, flat or GraphQL query to the planner's input. It runs again if the model has changed. */
export type RequestReader = (visibility: Visibility) => RequestedNavigation[];

type RetryReason =
  /** The model changed after the query was planned. */
  | 'modelChanged'
  /** The search engine's page is out of date, so PostgreSQL must do the paging. */
  | 'enginePageWrong';

const MAX_ATTEMPTS = 6;

/** Takes a request through its stages: read, plan, search, compile, run. */
@Injectable()
export class QueryRunner {
  constructor(
    private readonly models: ModelSource,
    private readonly finder: HitFinder,
    private readonly readers: Readers,
    private readonly cursors: CursorCodec,
    private readonly settings: Settings,
  ) {}

  /** All stages share one deadline, and stop when the client hangs up. */
  run({ caller, headers, signal }: QueryCall, read: RequestReader): Promise<Answer> {
    const { limits } = this.settings;
    return withDeadline({ ms: limits.queryMs, error: () => queryTooSlow(limits), signal }, (ending) =>
      this.runOnCurrentModel({ caller, headers, signal: ending }, read),
    );
  }

  /** The statement itself checks that the model is current, which saves a round trip on every query. */
  private async runOnCurrentModel(call: QueryCall, read: RequestReader): Promise<Answer> {
    let model = this.models.lastKnown ?? (await this.models.current());
    let engineMayPage = true;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const outcome = await this.attempt(call, read, model, engineMayPage).catch((error: unknown) => {
        if (error instanceof ApiError && error.status < 499) return error;
        throw error;
      });
      if (typeof outcome !== 'string' && !(outcome instanceof ApiError)) return outcome;
      if (outcome === 'enginePageWrong') engineMayPage = false;
      const current = await this.models.current();
      // A newer model may have the field or edge that the request was refused for.
      if (outcome instanceof ApiError && current.version === model.version) throw outcome;
      model = current;
    }
    throw new ApiError('SERVICE_UNAVAILABLE', 'The model kept changing while the query ran');
  }

  private async attempt(call: QueryCall, read: RequestReader, model: Model, engineMayPage: boolean) {
    const { cursors, settings } = this;
    const { limits } = settings;
    const visibility = Visibility.of(model, call.caller);
    const roots = planQuery(
      { visibility, limits, cursors, now: Date.now(), navigations: 0 },
      read(visibility),
    );
    const { signal, headers } = call;
    const minPosition = headers[MIN_POSITION_HEADER];
    // The search index follows the primary, so a lagging replica could contradict its hits.
    const mustBeCurrent = minPosition !== undefined || searchesIn(roots).length > 0;
    return this.readers.read({ mustBeCurrent }, (statements) =>
      this.execute(roots, model, { signal, minPosition, statements, engineMayPage }),
    );
  }

  private async execute(
    roots: NavigationPlan[],
    model: Model,
    call: SearchCall,
  ): Promise<Answer | RetryReason> {
    const { cursors, settings } = this;
    const { limits } = settings;
    const hits = await this.finder.find(roots, model, call);
    if (hits === 'modelChanged') return hits;
    const statement = compileStatement(roots, { model, limits, cursors, hits });

    const pieces = new AnswerPieces();
    await call.statements.stream<AnswerRow>(statement, call.signal, (row) => pieces.take(row));
    if (pieces.isTooLarge) throw answerTooLarge(limits);
    if (!pieces.bytes)
      return hits.values().some(({ enginePage }) => enginePage) ? 'enginePageWrong' : 'modelChanged';
    if (statement.fillers.length === 0) return { json: pieces.bytes, roots };
    const json = fillMarkers(pieces.bytes, statement.fillers, limits.responseBytes);
    if (!json) throw answerTooLarge(limits);
    return { json, roots };
  }
}
