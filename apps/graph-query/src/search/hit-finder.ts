import type { Model } from '#graph-model';
import {
  SearchReader,
  type AttributeFilter,
  type Hit,
  type SearchRequest,
  type SortKey,
} from '#search-engine';
import { ALWAYS } from '#visibility';
import { Injectable } from '@nestjs/common';
import type { Hits, NavigationPlan, SearchPlan } from '../plan/plan.js';
import type { StatementRunner } from '../servers/statement-runner.js';
import { confirmHits } from './confirm-hits.js';
import { backlogStatement, type BacklogRow } from './index-backlog.js';
import { pushCondition, pushOrdering } from './push-down.js';

export interface SearchCall {
  statements: StatementRunner;
  minPosition: string | undefined;
  engineMayPage: boolean;
  signal: AbortSignal;
}

const ranksOf = (hits: Hit[]) => new Map(hits.map(({ id, rank }) => [id, rank]));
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
      found.set(plan, await this.hitsOf(plan, search, backlog.changed_ids, call));
    }
    return found;
  }

  private async hitsOf(
    plan: NavigationPlan,
    { phrase, sources }: SearchPlan,
    changedIds: string[] | null,
    { minPosition, signal, statements, engineMayPage }: SearchCall,
  ): Promise<Hits> {
    if (phrase.kind !== 'terms') return { ranks: new Map() };
    const request: SearchRequest = {
      node: plan.node,
      phrase,
      sources: sources.map(({ source }) => source),
      minPosition,
      signal,
    };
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
    if (isExact && readsAll) return { ranks: ranksOf(hits) };
    const ids = hits.map(({ id }) => id);
    return { ranks: await confirmHits(statements, plan, { phrase, sources }, ids, signal) };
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
      ranks: ranksOf([...page.hits, ...changedHits]),
      enginePage: {
        ids: page.hits.map(({ id }) => id),
        total: page.total,
        changedIds: changedHits.map(({ id }) => id),
      },
    };
  }
}

export function searchesIn(plans: NavigationPlan[]): [NavigationPlan, SearchPlan][] {
  return plans.flatMap((plan) => {
    const below = searchesIn(plan.children);
    return plan.search ? [[plan, plan.search], ...below] : below;
  });
}
