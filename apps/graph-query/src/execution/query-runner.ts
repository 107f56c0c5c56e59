import { ApiError, MIN_POSITION_HEADER, type Caller } from '#contracts';
import { ModelSource, type Model } from '#graph-model';
import { Settings } from '#settings';
import { Visibility } from '#visibility';
import { withDeadline } from '#waiting';
import { Injectable } from '@nestjs/common';
import { CursorCodec } from '../cursors/cursor-codec.js';
import { planQuery } from '../plan/plan-query.js';
import type { NavigationPlan } from '../plan/plan.js';
import type { RequestedNavigation } from '../request/requested.js';
import { HitFinder, searchesIn } from '../search/hit-finder.js';
import { compileStatement } from '../sql/compile-statement.js';
import { Delivery, type DeliveredRow } from '../sql/delivery.js';
import { fillMarkers } from '../sql/markers.js';
import { Readers } from './readers.js';
import { answerTooLarge, queryTooSlow, type StatementRunner } from './statement-runner.js';

export interface QueryCall {
  caller: Caller;
  headers: Readonly<Record<string, string | undefined>>;
  signal: AbortSignal;
}

/** A call whose server has been chosen. */
export interface ReadingCall extends QueryCall {
  statements: StatementRunner;
}

export interface Answer {
  /** An object with one key for each root. */
  json: Buffer;
  roots: NavigationPlan[];
}

/** Reads the request in its language. It runs again if the model turns out to have changed. */
export type RequestReader = (visibility: Visibility) => RequestedNavigation[];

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
      let refusal: ApiError | undefined;
      try {
        const answer = await this.attempt(call, read, model, engineMayPage);
        if (answer) return answer;
      } catch (error) {
        if (!(error instanceof ApiError) || error.status >= 499) throw error;
        refusal = error;
      }
      const current = await this.models.current();
      if (current.version === model.version) {
        if (refusal) throw refusal;
        engineMayPage = false;
      }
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
    // The engine follows the primary, so a server that lags would contradict its hits.
    const mustBeCurrent = call.headers[MIN_POSITION_HEADER] !== undefined || searchesIn(roots).length > 0;
    return this.readers.read({ mustBeCurrent }, (statements) =>
      this.execute(roots, model, { ...call, statements }, engineMayPage),
    );
  }

  private async execute(roots: NavigationPlan[], model: Model, call: ReadingCall, engineMayPage: boolean) {
    const { cursors, settings } = this;
    const { limits } = settings;
    const hits = await this.finder.find(roots, model, call, engineMayPage);
    if (!hits) return undefined;
    const statement = compileStatement(roots, { model, limits, cursors, hits });

    const delivery = new Delivery();
    await call.statements.stream<DeliveredRow>(statement, call.signal, (row) => delivery.take(row));
    if (delivery.isTooLarge) throw answerTooLarge(settings);
    if (!delivery.bytes) return undefined;
    if (statement.fillers.length === 0) return { json: delivery.bytes, roots };
    const json = fillMarkers(delivery.bytes, statement.fillers, limits.responseBytes);
    if (!json) throw answerTooLarge(settings);
    return { json, roots };
  }
}
