import type { ReadStatement } from '#database';
import { sqlLiteral } from '#graph-model';
import type { Visibility } from '#visibility';
import { allBelow, leavesOf, tablesOf, type Dependency } from '../changes/dependencies.js';
import type { NavigationPlan } from '../plan/plan.js';
import { aliasOf, RowSelection } from '../sql/row-selection.js';
import { AffectedRows } from './affected-rows.js';
import type { LogPlace } from './feed-cursor.js';

export interface Candidate {
  /** Of the first change that reaches the node. */
  sequence: number;
  id: string;
  /** The node met the query before a change, so the reader may have it. */
  mayBeHeld: boolean;
}

export interface ScanRow {
  /** The last sequence that the statement covers. Null at the end of the log. */
  through: string | null;
  candidates: Candidate[];
  /** What the caller could see depended on values that have been erased. */
  is_untellable: boolean;
}

export interface Scan {
  root: NavigationPlan;
  dependency: Dependency;
  visibility: Visibility;
}

const CHANGES_PER_STATEMENT = 1000;
/** About the rows of an order. */
const ROWS_PER_NODE = 25;
const ROWS_PER_STATEMENT = { least: 1000, most: 20_000 };

/** Reads on in the change log, and finds the first `count` nodes that are to be sent again or removed. */
export function scanStatement(scan: Scan, { through, lastId }: LogPlace, count: number): ReadStatement {
  const { root, dependency, visibility } = scan;
  const selection = new RowSelection([root], new Map());
  const { parameters } = selection;
  const start = parameters.add(through, 'bigint');
  const size = Math.min(Math.max(count * ROWS_PER_NODE, ROWS_PER_STATEMENT.least), ROWS_PER_STATEMENT.most);
  const rows = new AffectedRows(parameters, start);
  const { former, touched } = rows.of(dependency);
  const table = sqlLiteral(root.node.table);
  // Where other nodes decide, the past is not known. A node in reach may then be held, unless the change created it.
  const mayHaveMatched = dependency.children.some(({ decides }) => decides)
    ? `t.decides
       and exists (select from ${root.node.table} stored where id = t.id and ${rows.metNow(dependency, 'stored')} offset 0)
       and (t.sequence, t.id) not in (
         select sequence, json_array_elements_text(ids->${table})::uuid from changes
         except select sequence, id from images where table_name = ${table} and image is not null)`
    : 'false';
  const text = `
    with ahead as (
      select id, sequence, ids, tables && ${parameters.add(tablesOf(dependency), 'text[]')} as matters, size
        from change_log where sequence > ${start} order by sequence limit ${CHANGES_PER_STATEMENT}
    ), covered as materialized (
      select * from (select *, sum(size * matters::int) over (order by sequence) - size * matters::int as before from ahead) summed
       where before < ${parameters.add(size, 'int')}
    ), changes as (
      select * from covered where matters
    ), images as materialized (
      select sequence, f.* from changes, lateral (select * from former_rows where change_id = changes.id offset 0) f
    ), ${rows.definitions.join(',\n')},
    reached as (
      select id, min(sequence) as sequence, bool_or(was_met) as may_be_held from (
        select sequence, id, true as was_met from ${former}
        union all select sequence, id, ${mayHaveMatched} from ${touched} t where id is not null
      ) reasons where (sequence > ${start} + 1 or id > ${parameters.add(lastId ?? null, 'uuid')}) is not false
       group by id order by sequence, id offset 0
    )
    select (select max(sequence) from covered) as through,
           exists (select from images where is_erased and table_name = any(${parameters.add(blindTablesOf(dependency, visibility), 'text[]')})) as is_untellable,
           (select coalesce(json_agg(json_build_object('sequence', sequence, 'id', id, 'mayBeHeld', may_be_held) order by sequence, id), '[]') from (
              select * from reached where may_be_held or exists (select ${selection.rowsOf(root, [`${aliasOf(root)}.id = reached.id`])} offset 0)
               order by sequence, id limit ${parameters.add(count, 'int')}) found) as candidates`;
  return { text, values: parameters.values, isWorthPreparing: true };
}

/** The tables whose erased columns decide who sees a row, or which node it belongs to. */
function blindTablesOf(root: Dependency, visibility: Visibility): string[] {
  const children = allBelow(root).flatMap((dependency) => dependency.children);
  const uses = [
    ...allBelow(root).flatMap(({ node }) =>
      leavesOf(visibility.rows(node)).flatMap((leaf) => ('field' in leaf ? { node, field: leaf.field } : [])),
    ),
    ...children.flatMap(({ node, edge: { join } }) =>
      join.kind === 'link' ? [] : { node, field: join.relatedField },
    ),
  ];
  return uses.flatMap(({ node, field }) => (node.erasedColumns.includes(field.column) ? node.table : []));
}
