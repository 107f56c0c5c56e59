import { edgeConditions, nodeConditions } from '#graph-model';
import { levelOf } from '#phrase';
import { Parameters } from '#sql';
import { ALWAYS } from '#visibility';
import type { Hits, NavigationPlan } from '../plan/plan.js';
import { conditionSql } from './condition-sql.js';

export const aliasOf = (plan: NavigationPlan) => `n${plan.index}`;
const sharedNameOf = (plan: NavigationPlan) => `hits${plan.index}`;

/** Says which rows each navigation yields. Pages, counts and `require` all use this one predicate. */
export class RowSelection {
  readonly parameters = new Parameters();
  private readonly parents = new Map<NavigationPlan, NavigationPlan>();
  private readonly predicates = new Map<NavigationPlan, string[]>();
  private readonly shared = new Set<NavigationPlan>();
  private readonly levels = new Map<NavigationPlan, string>();

  constructor(
    roots: readonly NavigationPlan[],
    readonly hits: ReadonlyMap<NavigationPlan, Hits>,
  ) {
    const visit = (plan: NavigationPlan) => {
      for (const child of plan.children) {
        this.parents.set(child, plan);
        visit(child);
      }
    };
    roots.forEach(visit);
  }

  /** A FROM and a WHERE clause. Below the root they refer to the parent's row, by its alias. */
  rowsOf(plan: NavigationPlan, furtherTests: string[] = []): string {
    if (this.shared.has(plan)) return this.rowsWhere(plan, furtherTests, sharedNameOf(plan));
    const hasOpenLevel = plan.ordering.hasLevel && this.hits.get(plan)?.level === undefined;
    const inStep = hasOpenLevel ? [`${this.rankOf(plan, levelOf)} = ${this.levelOf(plan)}`] : [];
    return this.rowsWhere(plan, [...this.predicateOf(plan), ...inStep, ...furtherTests]);
  }

  /** A common table of the navigation's rows, which `rowsOf` reads from then on. A long list of hits is costly to plan twice. */
  share(plan: NavigationPlan): string {
    const rows = `select ${aliasOf(plan)}.* ${this.rowsOf(plan)}`;
    this.shared.add(plan);
    return `${sharedNameOf(plan)} as materialized (${rows})`;
  }

  private rowsWhere(plan: NavigationPlan, tests: string[], table = plan.node.table): string {
    return `from ${table} ${aliasOf(plan)}${tests.length > 0 ? ` where ${tests.join(' and ')}` : ''}`;
  }

  isAmong(plan: NavigationPlan, ids: readonly string[]): string {
    return `${aliasOf(plan)}.id = any(${this.parameters.add(`{${ids.join()}}`, 'uuid[]')})`;
  }

  /** SQL for the level that a forgiving search answers at under the current parent. Null if it has no hit. */
  levelOf(plan: NavigationPlan): string {
    let level = this.levels.get(plan);
    if (!level) {
      const known = this.hits.get(plan)?.level;
      level =
        known === undefined
          ? `(select min(${this.rankOf(plan, levelOf)}) ${this.rowsWhere(plan, this.predicateOf(plan))})`
          : this.parameters.add(known, 'int');
      this.levels.set(plan, level);
    }
    return level;
  }

  /** SQL for a hit's rank, or for a tier made from it. The most common is the `else`, so that its ids are not sent twice. */
  rankOf(plan: NavigationPlan, tierOf = (rank: number) => rank): string {
    const tiers = [...Map.groupBy(this.hits.get(plan)?.ranks ?? [], ([, rank]) => tierOf(rank))];
    tiers.sort(([, left], [, right]) => right.length - left.length);
    const [largest, ...others] = tiers;
    const rank = (tier = 0) => this.parameters.add(tier, 'int');
    const cases = others.map(([tier, hits]) => {
      const ids = hits.map(([id]) => id);
      return `when ${this.isAmong(plan, ids)} then ${rank(tier)}`;
    });
    return cases.length > 0 ? `(case ${cases.join(' ')} else ${rank(largest?.[0])} end)` : rank(largest?.[0]);
  }

  private predicateOf(plan: NavigationPlan): string[] {
    const known = this.predicates.get(plan);
    if (known) return known;
    const alias = aliasOf(plan);
    const parent = this.parents.get(plan);
    const tests =
      plan.edge && parent
        ? edgeConditions(plan.edge, aliasOf(parent), alias)
        : nodeConditions(plan.node, alias);
    if (parent && plan.onParent !== ALWAYS)
      tests.push(conditionSql(plan.onParent, aliasOf(parent), this.parameters));
    if (plan.condition !== ALWAYS) tests.push(conditionSql(plan.condition, alias, this.parameters));
    if (plan.search) tests.push(this.isAmong(plan, [...(this.hits.get(plan)?.ranks.keys() ?? [])]));
    for (const child of plan.children)
      if (child.isRequired) tests.push(`exists (select ${this.rowsWhere(child, this.predicateOf(child))})`);
    this.predicates.set(plan, tests);
    return tests;
  }
}
