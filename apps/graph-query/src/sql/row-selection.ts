import { edgeConditions, nodeConditions } from '#graph-model';
import { levelOf } from '#phrase';
import { Parameters } from '#sql';
import { ALWAYS } from '#visibility';
import type { Hits, NavigationPlan } from '../plan/plan.js';
import { conditionSql } from './condition-sql.js';

export const aliasOf = (plan: NavigationPlan) => `n${plan.index}`;
export const idsOf = (hits: Hits['ranked']) => hits.map(({ id }) => id);

/**
 * Whether the navigation's hits are simply looked up by id. Aggregates read them all, so that is the one good plan,
 * and PostgreSQL is not shown the list: it would weigh every id in it, each time that the statement runs.
 */
export function looksUpHits({ search, aggregates, edge, children }: NavigationPlan): boolean {
  return !!search && aggregates.length > 0 && !edge && !children.some(({ isRequired }) => isRequired);
}

/** Says which rows each navigation yields. Pages, counts and `require` all use this one predicate. */
export class RowSelection {
  readonly parameters = new Parameters();
  private readonly parents = new Map<NavigationPlan, NavigationPlan>();
  private readonly predicates = new Map<NavigationPlan, string[]>();
  private readonly tables = new Map<NavigationPlan, string>();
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
    const hasOpenLevel = plan.ordering.hasLevel && this.hits.get(plan)?.level === undefined;
    const inStep = hasOpenLevel ? [`${this.rankOf(plan, levelOf)} = ${this.levelOf(plan)}`] : [];
    return this.rowsWhere(plan, [...this.predicateOf(plan), ...inStep, ...furtherTests]);
  }

  private rowsWhere(plan: NavigationPlan, tests: string[]): string {
    return `from ${this.tableOf(plan)} ${aliasOf(plan)}${tests.length > 0 ? ` where ${tests.join(' and ')}` : ''}`;
  }

  private tableOf(plan: NavigationPlan): string {
    if (!looksUpHits(plan)) return plan.node.table;
    if (!this.tables.has(plan)) {
      const ids = this.unseenList(this.hitIds(plan));
      this.tables.set(plan, `(select * from ${plan.node.table} where id = any(${ids}) offset 0)`);
    }
    return this.tables.get(plan)!;
  }

  private unseenList(ids: readonly string[]): string {
    return `(select ${this.parameters.addIds(ids)})::uuid[]`;
  }

  private hitIds(plan: NavigationPlan): string[] {
    return idsOf(this.hits.get(plan)?.ranked ?? []);
  }

  isAmong(plan: NavigationPlan, ids: readonly string[]): string {
    // PostgreSQL makes a hash table of a subquery, but of a list only if it plans with that list.
    return looksUpHits(plan)
      ? `${aliasOf(plan)}.id in (select unnest(${this.unseenList(ids)}))`
      : `${aliasOf(plan)}.id = any(${this.parameters.addIds(ids)})`;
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
    if (plan.listedIds)
      return `array_position(${this.parameters.addIds(plan.listedIds)}, ${aliasOf(plan)}.id)`;
    const tiers = [...Map.groupBy(this.hits.get(plan)?.ranked ?? [], ({ rank }) => tierOf(rank))];
    tiers.sort(([, left], [, right]) => right.length - left.length);
    const [largest, ...others] = tiers;
    const rank = (tier = 0) => this.parameters.add(tier, 'int');
    const cases = others.map(([tier, hits]) => `when ${this.isAmong(plan, idsOf(hits))} then ${rank(tier)}`);
    return cases.length > 0 ? `(case ${cases.join(' ')} else ${rank(largest?.[0])} end)` : rank(largest?.[0]);
  }

  hasOneRank(plan: NavigationPlan): boolean {
    const ranked = this.hits.get(plan)?.ranked ?? [];
    return ranked.every(({ rank }) => rank === ranked[0]!.rank);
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
    if (plan.search && !looksUpHits(plan)) tests.push(this.isAmong(plan, this.hitIds(plan)));
    if (plan.listedIds) tests.push(this.isAmong(plan, plan.listedIds));
    for (const child of plan.children)
      if (child.isRequired) tests.push(`exists (select ${this.rowsWhere(child, this.predicateOf(child))})`);
    this.predicates.set(plan, tests);
    return tests;
  }
}
