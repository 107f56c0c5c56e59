import type { Field } from '#graph-model';
import type { ForgivingPhrase, SearchedPhrase } from '#phrase';
import {
  isLaterAttribute,
  MAX_FILTER_VALUES,
  type AttributeFilter,
  type Candidates,
  type Hit,
  type SearchReader,
  type SearchRequest,
  type SearchScope,
  type SortKey,
} from '#search-engine';
import { ALWAYS } from '#visibility';
import type { Hits, NavigationPlan, SearchPlan } from '../plan/plan.js';
import type { StatementRunner } from '../servers/statement-runner.js';
import { idsOf } from '../sql/row-selection.js';
import { confirmHits } from './confirm-hits.js';
import type { StepSearch } from './forgiving-steps.js';
import type { BacklogRow } from './index-backlog.js';
import { pushCondition, pushOrdering, type PushedCondition } from './push-down.js';
import { StoredMatches } from './stored-matches.js';

export interface SearchCall {
  statements: StatementRunner;
  minPosition: string | undefined;
  engineMayPage: boolean;
  signal: AbortSignal;
}

/** Up to here, looking up every hit costs less than finding a shorter way. */
const FEW_HITS = 500;
/** How many pages' worth of hits are sifted for one page. */
const SIFTED_PAGES = 25;

const allOf = (operands: AttributeFilter[]): AttributeFilter | undefined =>
  operands.length > 1 ? { kind: 'and', operands } : operands[0];

/**
 * Finds the hits of one navigation, reading as few as it can:
 *
 * 1. If the engine can apply every test and the sort, it returns one page and any total.
 * 2. If it can only sort and no total is wanted, PostgreSQL sifts its first hits for a page.
 * 3. If few nodes pass PostgreSQL's tests, the engine searches among those.
 * 4. Otherwise it returns all candidates, and PostgreSQL does the rest.
 */
export class NavigationSearch implements StepSearch {
  private readonly scope: SearchScope;
  private readonly stored: StoredMatches;
  private readonly pushed: PushedCondition;
  private readonly sort?: SortKey[];
  /** The index may hold old values for these nodes, so PostgreSQL filters and sorts them. */
  private readonly changed?: AttributeFilter;
  /** The index ignores access rules, so its hits need rechecking unless the caller may read every searched field. */
  private readonly readsAll: boolean;
  private readonly leavesTests: boolean;

  constructor(
    private readonly reader: SearchReader,
    private readonly plan: NavigationPlan,
    private readonly search: SearchPlan,
    private readonly call: SearchCall,
    { changed_ids: changedIds, has_current_format: hasCurrentFormat }: BacklogRow,
    foundBelow: ReadonlyMap<NavigationPlan, Hits>,
  ) {
    const isHeld = (field: Field) => hasCurrentFormat || !isLaterAttribute(field);
    this.scope = scopeOf(plan, search, call);
    this.stored = new StoredMatches(plan, foundBelow, call.statements, call.signal);
    this.readsAll = search.sources.every(
      ({ readable, steps }) =>
        readable === ALWAYS && steps.every(({ from, to }) => from === ALWAYS && to === ALWAYS),
    );
    // With more changes than can be listed, no value in the index is trusted.
    this.pushed = changedIds
      ? pushCondition(plan, isHeld)
      : { filters: [], isWhole: plan.condition === ALWAYS };
    this.sort = changedIds && call.engineMayPage && this.readsAll ? pushOrdering(plan, isHeld) : undefined;
    this.changed = changedIds?.length ? this.among(changedIds) : undefined;
    this.leavesTests = !this.pushed.isWhole || plan.children.some(({ isRequired }) => isRequired);
  }

  withDictionary(phrase: ForgivingPhrase): Promise<ForgivingPhrase> {
    return this.reader.withDictionary(this.scope, phrase);
  }

  async hitsOf(phrase: SearchedPhrase, mayPage: boolean): Promise<Hits> {
    const anchored = await this.byCheapTerms(phrase);
    if (anchored) return this.confirm(phrase, anchored);

    const request = { ...this.scope, phrase };
    const paged =
      mayPage && this.sort && this.reader.isExact(phrase) && (await this.page(request, this.sort));
    if (paged) return paged;
    const { hits, isExact } = await this.candidates(request);
    return isExact && this.readsAll ? { ranked: hits } : this.confirm(phrase, hits);
  }

  async hasAny({ ranked, enginePage }: Hits): Promise<boolean> {
    // The statement that builds the answer confirms an engine's page, and the query starts over if it is wrong.
    return Boolean(enginePage?.ids.length) || (await this.stored.among(idsOf(ranked), 1)).length > 0;
  }

  /** Candidates from the terms that need no search inside words, which reads all of them. Undefined unless they are few. */
  private async byCheapTerms(phrase: SearchedPhrase): Promise<Hit[] | undefined> {
    if (phrase.kind !== 'forgiving') return undefined;
    const terms = phrase.terms.filter(({ readings }) =>
      readings.every(({ patterns }) => patterns.every(([start]) => start !== '')),
    );
    if (terms.length === 0 || terms.length === phrase.terms.length) return undefined;
    const request = { ...this.scope, phrase: { ...phrase, terms }, filter: this.candidateFilter };
    const { hits } = await this.reader.candidates(request, FEW_HITS);
    return hits.length < FEW_HITS ? hits : undefined;
  }

  private async confirm(phrase: SearchedPhrase, candidates: Hit[]): Promise<Hits> {
    const { statements, signal } = this.call;
    return {
      ranked: await confirmHits(statements, this.plan, { ...this.search, phrase }, idsOf(candidates), signal),
    };
  }

  /** Undefined if the engine's first hits do not settle the page. */
  private async page(request: SearchRequest, sort: SortKey[]): Promise<Hits | undefined> {
    const { plan, changed, pushed, leavesTests } = this;
    const { paging } = plan;
    const count = plan.connection.some(({ kind }) => kind === 'totalCount');
    if (count && leavesTests) return undefined;

    const wanted = paging.limit + 1;
    const limit = leavesTests ? Math.max(wanted, Math.min(wanted * SIFTED_PAGES, MAX_FILTER_VALUES)) : wanted;
    const [page, changedHits] = await Promise.all([
      this.reader.page({
        ...request,
        filter: allOf(changed ? [...pushed.filters, { kind: 'not', operand: changed }] : pushed.filters),
        sort,
        after: paging.after ?? paging.before,
        backwards: paging.isBackward,
        limit,
        count,
      }),
      changed ? this.reader.candidates({ ...request, filter: changed }).then(({ hits }) => hits) : [],
    ]);
    const passing = leavesTests && new Set(await this.stored.among(idsOf(page.hits)));
    const hits = passing ? page.hits.filter(({ id }) => passing.has(id)).slice(0, wanted) : page.hits;
    if (hits.length < wanted && page.hits.length === limit) return undefined;
    return {
      ranked: [...hits, ...changedHits],
      enginePage: { ids: idsOf(hits), total: page.total, changedIds: idsOf(changedHits) },
    };
  }

  private async candidates(request: SearchRequest): Promise<Candidates> {
    const { reader, candidateFilter: filter } = this;
    if (this.leavesTests && !this.plan.edge) {
      const first = await reader.candidates({ ...request, filter }, FEW_HITS);
      if (first.hits.length < FEW_HITS) return first;
      const ids = await this.stored.allIfFew();
      if (ids) return reader.candidates({ ...request, filter: this.among(ids) });
    }
    return reader.candidates({ ...request, filter });
  }

  private get candidateFilter(): AttributeFilter | undefined {
    const pushed = allOf(this.pushed.filters);
    return pushed && this.changed ? { kind: 'or', operands: [pushed, this.changed] } : pushed;
  }

  private among(values: string[]): AttributeFilter {
    return { kind: 'in', field: this.plan.node.primaryKey, values };
  }
}

export function scopeOf(
  { node }: NavigationPlan,
  { sources, needsCurrentFormat }: SearchPlan,
  { minPosition, signal }: Pick<SearchCall, 'minPosition' | 'signal'>,
): SearchScope {
  return { node, sources: sources.map(({ source }) => source), minPosition, needsCurrentFormat, signal };
}
