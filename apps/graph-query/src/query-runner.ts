import { ApiError, MIN_POSITION_HEADER, type Caller } from '#contracts';
import { ModelSource, type Model } from '#graph-model';
import { Settings } from '#settings';
import { Visibility } from '#visibility';
import { withDeadline } from '#waiting';
import { Injectable } from '@nestjs/common';
import { CursorCodec } from './plan/cursor-codec.js';
import { planQuery } from './plan/plan-query.js';
import type { NavigationPlan } from './plan/plan.js';
import type { Planning } from './plan/planning.js';
import type { RequestedNavigation } from './request/requested.js';
import { HitFinder, searchesIn } from './search/hit-finder.js';
import type { SearchCall } from './search/navigation-search.js';
import { Readers } from './servers/readers.js';
import { answerTooLarge, queryTooSlow } from './servers/statement-runner.js';
import { AnswerPieces, type AnswerRow } from './sql/answer-pieces.js';
import { compileStatement, type Compilation } from './sql/compile-statement.js';
import { fillMarkers } from './sql/markers.js';

export interface QueryCall {
  caller: Caller;
  headers: Readonly<Record<string, string | undefined>>;
  signal: AbortSignal;
  /** A read replica may answer only if it shows every write so far. */
  mustBeCurrent?: boolean;
}

export interface Planned extends Pick<Planning, 'visibility' | 'clockReadAt'> {
  roots: NavigationPlan[];
}

export interface Answer extends Planned {
  /** An object with one key for each root. */
  json: Buffer;
}

/** Converts a JSON, flat or GraphQL query to the planner's input. It runs again if the model has changed. */
export type RequestReader = (visibility: Visibility) => RequestedNavigation[];

export type RetryReason =
  /** The model changed after the query was planned. */
  | 'modelChanged'
  /** The search engine's page is out of date, so PostgreSQL must do the paging. */
  | 'enginePageWrong';

type PlannedWork<Result> = (planned: Planned, signal: AbortSignal) => Promise<Result | RetryReason>;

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

  run(call: QueryCall, read: RequestReader): Promise<Answer> {
    let engineMayPage = true;
    return this.withPlan(call, read, async (planned, signal) => {
      const minPosition = call.headers[MIN_POSITION_HEADER];
      // The search index follows the primary, so a lagging replica could contradict its hits.
      const mustBeCurrent =
        call.mustBeCurrent || minPosition !== undefined || searchesIn(planned.roots).length > 0;
      const outcome = await this.readers.read({ mustBeCurrent }, (statements) =>
        this.execute(planned, { signal, minPosition, statements, engineMayPage }),
      );
      if (outcome === 'enginePageWrong') engineMayPage = false;
      return outcome;
    });
  }

  /**
   * Plans the request and hands it to `work`, again if that gives a reason to retry. All attempts share one deadline,
   * and stop when the client hangs up.
   */
  withPlan<Result extends object>(
    call: QueryCall,
    read: RequestReader,
    work: PlannedWork<Result>,
  ): Promise<Result> {
    const { limits } = this.settings;
    return withDeadline(
      { ms: limits.queryMs, error: () => queryTooSlow(limits), signal: call.signal },
      (ending) => this.onCurrentModel(async (model) => work(this.plan(call, read, model), ending)),
    );
  }

  async execute(
    planned: Planned,
    call: SearchCall,
    appendix?: Compilation['appendix'],
  ): Promise<Answer | RetryReason> {
    const { cursors, settings } = this;
    const { limits } = settings;
    const {
      roots,
      visibility: { model },
    } = planned;
    const hits = await this.finder.find(roots, model, call);
    if (hits === 'modelChanged') return hits;
    const statement = compileStatement(roots, { model, limits, cursors, hits, appendix });

    const pieces = new AnswerPieces();
    await call.statements.stream<AnswerRow>(statement, call.signal, (row) => pieces.take(row));
    if (pieces.isTooLarge) throw answerTooLarge(limits);
    if (!pieces.bytes)
      return hits.values().some(({ enginePage }) => enginePage) ? 'enginePageWrong' : 'modelChanged';
    if (statement.fillers.length === 0) return { ...planned, json: pieces.bytes };
    const json = fillMarkers(pieces.bytes, statement.fillers, limits.responseBytes);
    if (!json) throw answerTooLarge(limits);
    return { ...planned, json };
  }

  /** The statement itself checks that the model is current, which saves a round trip on every query. */
  private async onCurrentModel<Result extends object>(
    attempt: (model: Model) => Promise<Result | RetryReason>,
  ) {
    let model = this.models.lastKnown ?? (await this.models.current());
    for (let attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
      const outcome = await attempt(model).catch((error: unknown) => {
        if (error instanceof ApiError && error.status < 499) return error;
        throw error;
      });
      if (typeof outcome !== 'string' && !(outcome instanceof ApiError)) return outcome;
      const current = await this.models.current();
      // A newer model may have the field or edge that the request was refused for.
      if (outcome instanceof ApiError && current.version === model.version) throw outcome;
      model = current;
    }
    throw new ApiError('SERVICE_UNAVAILABLE', 'The model kept changing while the query ran');
  }

  private plan({ caller }: QueryCall, read: RequestReader, model: Model): Planned {
    const { cursors, settings } = this;
    const visibility = Visibility.of(model, caller);
    const planning: Planning = {
      visibility,
      limits: settings.limits,
      cursors,
      now: Date.now(),
      navigations: 0,
    };
    const roots = planQuery(planning, read(visibility));
    return { roots, visibility, clockReadAt: planning.clockReadAt };
  }
}
