import { edgeConditions, fieldSql, nodeConditions, sqlLiteral, type Field, type Join } from '#graph-model';
import type { Parameters } from '#sql';
import type { Child, Dependency, OwnerTest } from '../changes/dependencies.js';
import { conditionSql } from '../sql/condition-sql.js';
import { erasedTablesIn, heldBeforeSql, loosened, ownerColumnOf, rowBeforeSql } from './past-rows.js';

/** Names of common table expressions. Each row has the `sequence` of the change behind it. */
export interface Affected {
  /** Whole rows as they were before a change, where they then met their condition. */
  former: string;
  /** `id` of each row that changed or leads to a changed row, and whether that row `decides` over it. */
  touched: string;
}

const all = (tests: string[]) => (tests.length > 0 ? tests.join(' and ') : 'true');
const union = (selects: string[]) => selects.join('\n union all ');

/**
 * Writes the SQL that follows changes from the rows that they touched up to the nodes whose answer holds those rows. It
 * builds on `changes`, some rows of `change_log`, and `images`, their `former_rows`. A row counts only if it meets its
 * condition now or did so before the change, so nothing comes of a row that the caller could never see.
 */
export class AffectedRows {
  readonly definitions: string[] = [];

  constructor(
    private readonly parameters: Parameters,
    /** SQL for the sequence that the changes come after. */
    private readonly start: string,
  ) {}

  /** With `watched`, a row's own change gives a former row only if it deleted the row or changed one of these. */
  of(dependency: Dependency, watched?: Field[]): Affected {
    const { node, ownerTests, children } = dependency;
    const table = sqlLiteral(node.table);
    const ofOwners =
      ownerTests.length > 0 &&
      this.define(union(ownerTests.map((test) => this.partsUnder(test, dependency))));
    const former = this.define(
      union([
        `select f.sequence, past.* from images f, json_populate_record(null::${node.table}, f.image) past
          where f.table_name = ${table} and f.image is not null and ${this.metByImage(dependency)}
            ${watched ? `and (f.is_erased or not ${staysTheSameSql(node.table, watched)})` : ''}`,
        ...(ofOwners
          ? [
              `select f.sequence, past.* from ${ofOwners} f, lateral ${rowBeforeSql(node.table, 'f.id', 'f.moment')} past
                where ${this.metBefore(dependency)}`,
            ]
          : []),
      ]),
    );
    const touched = this.define(
      union([
        `select sequence, json_array_elements_text(ids->${table})::uuid as id, false as decides from changes`,
        ...(ofOwners ? [`select sequence, id, false from ${ofOwners}`] : []),
        ...children.map((child) => this.parentsOf(child, dependency)),
      ]),
    );
    return { former, touched };
  }

  /** Tests the stored row `alias`. */
  metNow({ node, condition }: Dependency, alias: string): string {
    return all([...nodeConditions(node, alias), conditionSql(loosened(condition), alias, this.parameters)]);
  }

  /** Tests the row `past`, as of the moment of `f`. */
  private metBefore({ node, condition }: Dependency, isErased = false): string {
    const held = heldBeforeSql(
      loosened(condition, isErased ? node : undefined),
      'past',
      'f.moment',
      this.parameters,
    );
    return all([...nodeConditions(node, 'past'), held]);
  }

  private metByImage(dependency: Dependency): string {
    if (erasedTablesIn(dependency.condition, dependency.node).length === 0) return this.metBefore(dependency);
    return `case when f.is_erased then ${this.metBefore(dependency, true)} else ${this.metBefore(dependency)} end`;
  }

  /** The parts of each owner that started or stopped passing the test, those that were deleted since included. */
  private partsUnder({ edge, condition }: OwnerTest, { node }: Dependency): string {
    const [owners, column] = [edge.target.table, ownerColumnOf(edge)];
    const passes = conditionSql(condition, 'holder', this.parameters);
    const flips = this.define(`
      select f.* from images f, json_populate_record(null::${owners}, f.image) holder
       where f.table_name = ${sqlLiteral(owners)} and f.image is not null and (${passes} is true) <>
             exists (select from ${rowBeforeSql(owners, 'f.id', 'f.moment + 1')} holder where ${passes})`);
    return `select f.sequence, f.moment, part.id from ${flips} f, lateral (
      select id from ${node.table} where ${column} = f.id
      union select id from former_rows gone
       where gone.actor_id = coalesce(f.actor_id, f.id) and gone.moment >= f.moment
         and gone.table_name = ${sqlLiteral(node.table)} and gone.image->>'${column}' = f.id::text) part`;
  }

  private parentsOf(child: Child, { node }: Dependency): string {
    const { edge, onParent, decides } = child;
    const { join } = edge;
    const { former, touched } = this.of(child);
    const rows = this.define(`
      select * from ${former} union all
      select t.sequence, stored.* from (select distinct sequence, id from ${touched}) t,
        lateral (select * from ${edge.target.table} stored where id = t.id and ${this.metNow(child, 'stored')} offset 0) stored`);
    if (join.kind === 'link') return this.linkedParents(child, join, rows, former);
    if (edge.isPart) return `select distinct sequence, ${join.relatedField.column}, ${decides} from ${rows}`;
    // `offset 0` makes PostgreSQL look each parent up. A defined edge from a built-in field may have no index for that.
    const lookUp = edge.custom && !join.field.custom ? '' : 'offset 0';
    const tests = all([
      ...edgeConditions(edge, 'parent', 'child'),
      conditionSql(loosened(onParent), 'parent', this.parameters),
    ]);
    return `select distinct child.sequence, parent.id, ${decides}
      from ${rows} child, lateral (select id from ${node.table} parent where ${tests} ${lookUp}) parent`;
  }

  private linkedParents(child: Child, join: Join & { kind: 'link' }, rows: string, former: string): string {
    const { table, sourceColumn, targetColumn, relationKey } = join;
    const targets = child.node.table;
    const ofRelation = relationKey === undefined ? [] : [`link.relation_key = ${sqlLiteral(relationKey)}`];
    const select = (sequence: string) => `select ${sequence}, link.${sourceColumn}, ${child.decides}`;
    const link = `json_populate_record(null::${table}, f.image) link`;
    const isLink = all([`f.table_name = ${sqlLiteral(table)}`, ...ofRelation]);
    const toChild = all([`link.${targetColumn} = child.id`, ...ofRelation]);
    return union([
      `${select('child.sequence')} from ${rows} child, lateral (select * from ${table} link where ${toChild} offset 0) link`,
      // A link that has been added or removed.
      `${select('f.sequence')} from images f, ${link} where ${isLink} and (
         exists (select from ${targets} stored where id = link.${targetColumn} and ${this.metNow(child, 'stored')} offset 0) or
         exists (select from ${rowBeforeSql(targets, `link.${targetColumn}`, 'f.moment')} past where ${this.metBefore(child)}))`,
      // A link that was still there when its target changed, but is gone by now.
      `${select('child.sequence')} from ${former} child, lateral (
         select link.* from former_rows f, ${link}
          where (f.id = child.id or f.actor_id = child.id) and ${isLink} and ${toChild}
            and not exists (select from change_log where id = f.change_id and sequence <= ${this.start}) offset 0) link`,
    ]);
  }

  private define(select: string): string {
    const name = `rows${this.definitions.length}`;
    this.definitions.push(`${name} as materialized (${select})`);
    return name;
  }
}

/** Whether the row `past` outlives the moment of `f`, with the same values in these fields. */
function staysTheSameSql(table: string, fields: Field[]): string {
  const same = fields.map(
    (field) => `${fieldSql(field, 'past')} is not distinct from ${fieldSql(field, 'next')}`,
  );
  return `exists (select from ${rowBeforeSql(table, 'f.id', 'f.moment + 1')} next where ${all(same)})`;
}
