import { numberText, type ExactNumber } from '#json';
import { MAX_FILTER_VALUES } from '#search-engine';
import type { Hits, NavigationPlan } from '../plan/plan.js';
import type { StatementRunner } from '../servers/statement-runner.js';
import { aliasOf, RowSelection } from '../sql/row-selection.js';

/** In the planner's units, about what it takes to look up as many hits as the engine accepts ids. */
const CHEAP_COST = 25_000;

interface Explained {
  'QUERY PLAN': [{ Plan: { 'Plan Rows': ExactNumber; 'Total Cost': ExactNumber } }];
}

/** Asks PostgreSQL which nodes pass a navigation's filter, its `require` and the caller's access. */
export class StoredMatches {
  private few?: Promise<string[] | undefined>;

  constructor(
    private readonly plan: NavigationPlan,
    /** The hits of the phrases in its nested navigations. */
    private readonly foundBelow: ReadonlyMap<NavigationPlan, Hits>,
    private readonly statements: StatementRunner,
    private readonly signal: AbortSignal,
  ) {}

  async among(ids: string[], limit = ids.length): Promise<string[]> {
    return ids.length === 0 ? [] : this.idsOf(this.statement(limit, ids));
  }

  /** All of them, if they are few and an index finds them. */
  allIfFew(): Promise<string[] | undefined> {
    return (this.few ??= this.findFew());
  }

  private async findFew(): Promise<string[] | undefined> {
    const { text, ...rest } = this.statement();
    const explain = { ...rest, text: `explain (format json) ${text}` };
    const [explained] = await this.statements.run<Explained>(explain, this.signal);
    const { 'Plan Rows': rows, 'Total Cost': cost } = explained!['QUERY PLAN'][0].Plan;
    if (Number(numberText(rows)) > MAX_FILTER_VALUES || Number(numberText(cost)) > CHEAP_COST)
      return undefined;
    const ids = await this.idsOf(this.statement(MAX_FILTER_VALUES + 1));
    return ids.length <= MAX_FILTER_VALUES ? ids : undefined;
  }

  private statement(limit?: number, listedIds?: string[]) {
    const ordering = { ...this.plan.ordering, hasLevel: false };
    const plan = { ...this.plan, search: undefined, ordering, listedIds };
    const selection = new RowSelection([plan], this.foundBelow);
    const text = `select ${aliasOf(plan)}.id ${selection.rowsOf(plan)} limit ${limit ?? 'all'}`;
    return { text, values: selection.parameters.values, isWorthPreparing: false };
  }

  private async idsOf(statement: ReturnType<StoredMatches['statement']>): Promise<string[]> {
    return (await this.statements.run<{ id: string }>(statement, this.signal)).map(({ id }) => id);
  }
}
