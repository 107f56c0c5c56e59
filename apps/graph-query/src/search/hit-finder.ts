import type { Model } from '#graph-model';
import type { SearchedPhrase } from '#phrase';
import {
  SearchReader,
  type AttributeFilter,
  type SearchRequest,
  type SearchScope,
  type SortKey,
} from '#search-engine';
import { ALWAYS } from '#visibility';
import { Injectable } from '@nestjs/common';
import type { Hits, NavigationPlan, SearchPlan } from '../plan/plan.js';
import type { StatementRunner } from '../servers/statement-runner.js';
import { idsOf, RowSelection } from '../sql/row-selection.js';
import { confirmHits } from './confirm-hits.js';
import { firstStepWithHits } from './forgiving-steps.js';
import { backlogStatement, type BacklogRow } from './index-backlog.js';
import { pushCondition, pushOrdering } from './push-down.js';

export interface SearchCall {
  statements: StatementRunner;
  minPosition: string | undefined;
  engineMayPage: boolean;
  signal: AbortSignal;
}

const allOf = (operands: AttributeFilter[]): AttributeFilter | undefined =>
  operands.length > 1 ? { kind: 'and', operands } : operands[0];

/**
 * Finds the hits of every phrase in a query. If the search engine can apply the whole filter and the sort, it returns
 * one page and any total. Otherwise it returns all candidates, and PostgreSQL does the rest.
 */
@Injectable()
export class HitFinder {
  constructor(private readonly reader: SearchReader) {}

  async find(roots: NavigationPlan[], model: Model, call: SearchCall) {
    const found = new Map<NavigationPlan, Hits>();
    for (const [plan, search] of searchesIn(roots)) {
      const [backlog] = await call.statements.run<BacklogRow>(backlogStatement(plan.node.table), call.signal);
      if (backlog?.model_version !== model.version) return 'modelChanged';
      found.set(plan, await this.search(plan, search, backlog.changed_ids, call, found));
    }
    return found;
  }

  /** Waits until the index of every phrase has reached the position. */
  async awaitIndexes(
    roots: NavigationPlan[],
    call: Pick<SearchCall, 'minPosition' | 'signal'>,
  ): Promise<void> {
    for (const [plan, search] of searchesIn(roots))
      await this.reader.withGeneration(scopeOf(plan, search, call), () => Promise.resolve());
  }

  private async search(
    plan: NavigationPlan,
    search: SearchPlan,
    changedIds: string[] | null,
    call: SearchCall,
    foundBelow: ReadonlyMap<NavigationPlan, Hits>,
  ): Promise<Hits> {
    const { phrase } = search;
    if (phrase.kind === 'terms') return this.hitsOf(plan, { ...search, phrase }, changedIds, call);
    if (phrase.kind !== 'forgiving') return { ranked: [] };
    return firstStepWithHits(plan, phrase, {
      withDictionary: (typed) => this.reader.withDictionary(scopeOf(plan, search, call), typed),
      hitsOf: (step, mayPage) =>
        this.hitsOf(plan, { ...search, phrase: step }, changedIds, {
          ...call,
          engineMayPage: call.engineMayPage && mayPage,
        }),
      async hasAny(hits) {
        // The statement that builds the answer confirms an engine's page, and the query starts over if it is wrong.
        if (hits.ranked.length === 0 || hits.enginePage?.ids.length) return hits.ranked.length > 0;
        const selection = new RowSelection([plan], new Map(foundBelow).set(plan, hits));
        const text = `select ${selection.rowsOf(plan)} limit 1`;
        const statement = { text, values: selection.parameters.values, isWorthPreparing: false };
        return (await call.statements.run(statement, call.signal)).length > 0;
      },
    });
  }

  private async hitsOf(
    plan: NavigationPlan,
    search: SearchPlan & { phrase: SearchedPhrase },
    changedIds: string[] | null,
    call: SearchCall,
  ): Promise<Hits> {
    const { phrase, sources } = search;
    const { signal, statements, engineMayPage } = call;
    const request: SearchRequest = { ...scopeOf(plan, search, call), phrase };
    // The index ignores access rules, so its hits need rechecking unless the caller may read every searched field.
    const readsAll = sources.every(
      ({ readable, steps }) =>
        readable === ALWAYS && steps.every(({ from, to }) => from === ALWAYS && to === ALWAYS),
    );
    const { filters, isWhole } = pushCondition(plan);
    const changed = changedIds?.length
      ? ({ kind: 'in', field: plan.node.primaryKey, values: changedIds } as const)
      : undefined;

    const sort =
      engineMayPage && changedIds && readsAll && isWhole && this.reader.isExact(phrase) && pushOrdering(plan);
    if (sort) return this.enginePage(plan, request, filters, sort, changed);

    const pushed = changedIds ? allOf(filters) : undefined;
    const filter = pushed && changed ? ({ kind: 'or', operands: [pushed, changed] } as const) : pushed;
    const { hits, isExact } = await this.reader.candidates({ ...request, filter });
    if (isExact && readsAll) return { ranked: hits };
    return { ranked: await confirmHits(statements, plan, search, idsOf(hits), signal) };
  }

  /** The index may hold old values for recently changed nodes, so PostgreSQL filters and sorts those. */
  private async enginePage(
    { paging, connection }: NavigationPlan,
    request: SearchRequest,
    filters: AttributeFilter[],
    sort: SortKey[],
    changed: AttributeFilter | undefined,
  ): Promise<Hits> {
    const [page, changedHits] = await Promise.all([
      this.reader.page({
        ...request,
        filter: allOf(changed ? [...filters, { kind: 'not', operand: changed }] : filters),
        sort,
        after: paging.after ?? paging.before,
        backwards: paging.isBackward,
        limit: paging.limit + 1,
        count: connection.some(({ kind }) => kind === 'totalCount'),
      }),
      changed ? this.reader.candidates({ ...request, filter: changed }).then(({ hits }) => hits) : [],
    ]);
    return {
      ranked: [...page.hits, ...changedHits],
      enginePage: {
        ids: idsOf(page.hits),
        total: page.total,
        changedIds: idsOf(changedHits),
      },
    };
  }
}

function scopeOf(
  { node }: NavigationPlan,
  search: SearchPlan,
  { minPosition, signal }: Pick<SearchCall, 'minPosition' | 'signal'>,
): SearchScope {
  const { sources, needsCurrentFormat } = search;
  return { node, sources: sources.map(({ source }) => source), minPosition, needsCurrentFormat, signal };
}

/** Nested searches come before their parent's, whose step may depend on them through `require`. */
export function searchesIn(plans: NavigationPlan[]): [NavigationPlan, SearchPlan][] {
  return plans.flatMap((plan) => {
    const below = searchesIn(plan.children);
    return plan.search ? [...below, [plan, plan.search]] : below;
  });
}
