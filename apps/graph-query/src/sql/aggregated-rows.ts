import { edgeConditions, fieldSql, type Edge } from '#graph-model';
import { ALWAYS } from '#visibility';
import type { AggregatedValue } from '../plan/aggregate-plan.js';
import type { NavigationPlan } from '../plan/plan.js';
import { conditionSql } from './condition-sql.js';
import { PeriodSql } from './period-sql.js';
import { aliasOf, type RowSelection } from './row-selection.js';

/**
 * A common table with a row for each of a navigation's nodes, and a column for each value that its aggregates use.
 * PostgreSQL fills it once if it is read several times, and else merges it into its one reader.
 */
export class AggregatedRows {
  readonly name: string;
  /** Column names by expression. */
  private readonly selected = new Map<string, string>();
  private readonly columns = new Map<string, string[]>();
  private readonly joins = new Map<string, { alias: string; sql: string }>();
  private readonly periods: PeriodSql;

  constructor(
    private readonly selection: RowSelection,
    private readonly plan: NavigationPlan,
  ) {
    this.name = `aggregated${plan.index}`;
    this.periods = new PeriodSql(selection.parameters);
  }

  /** The names of the columns that hold the value. Only an hour can have more than one. */
  columnsOf(value: AggregatedValue): string[] {
    let names = this.columns.get(value.path);
    if (!names) {
      const { period } = value;
      const own = this.valueSql(value);
      const parts = period ? this.periods.columns(own, period.unit, period.zone) : [own];
      names = parts.map((sql) => this.columnFor(sql));
      this.columns.set(value.path, names);
    }
    return names;
  }

  /** The name of the column that holds an expression on the node's row. */
  columnFor(sql: string): string {
    if (!this.selected.has(sql)) this.selected.set(sql, `value${this.selected.size}`);
    return this.selected.get(sql)!;
  }

  /** The common table, with the columns that have been asked for so far. */
  definition(): string {
    const alias = aliasOf(this.plan);
    const nodes = `(select ${alias}.* ${this.selection.rowsOf(this.plan)}) ${alias}`;
    const tables = [nodes, ...this.joins.values().map(({ sql }) => sql)];
    const columns = [...this.selected].map(([sql, name]) => `${sql} as ${name}`);
    return `${this.name} as (select ${columns.join(', ')} from ${tables.join(' ')})`;
  }

  private valueSql({ steps, field, readable }: AggregatedValue): string {
    const alias = steps.reduce((source, step) => this.joined(source, step), aliasOf(this.plan));
    const value = fieldSql(field, alias);
    if (readable === ALWAYS) return value;
    return `(case when ${conditionSql(readable, alias, this.selection.parameters)} then ${value} end)`;
  }

  /** The alias of the visible node that a single edge leads to from the row `source`. */
  private joined(source: string, { edge, from, to }: AggregatedValue['steps'][number]): string {
    const key = `${source}.${edge.name}`;
    const known = this.joins.get(key);
    if (known) return known.alias;
    const { parameters } = this.selection;
    const alias = parameters.newAlias();
    const tests = [
      ...edgeConditions(edge, source, alias),
      conditionSql(from, source, parameters),
      conditionSql(to, alias, parameters),
    ].join(' and ');
    const table = `${edge.target.table} ${alias}`;
    // Of several matches, a navigation shows the oldest. Joining them all would count the source several times.
    const oldest = `select * from ${table} where ${tests} order by ${alias}.created_at, ${alias}.id limit 1`;
    const sql = hasOneMatch(edge)
      ? `left join ${table} on ${tests}`
      : `left join lateral (${oldest}) ${alias} on true`;
    this.joins.set(key, { alias, sql });
    return alias;
  }
}

/** A built-in single edge joins on an id or on a unique number. */
function hasOneMatch({ join, target, custom }: Edge): boolean {
  return join.kind === 'fields' && (!custom || join.relatedField === target.primaryKey);
}
