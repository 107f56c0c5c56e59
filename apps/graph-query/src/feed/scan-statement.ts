import type { ReadStatement } from '#database';
import { sqlLiteral, type Field } from '#graph-model';
import { leavesOf, type Visibility } from '#visibility';
import { headSql, type Head } from '../changes/change-log.js';
import { allBelow, tablesOf, type Dependency } from '../changes/dependencies.js';
import type { NavigationPlan } from '../plan/plan.js';
import { aliasOf, RowSelection } from '../sql/row-selection.js';
import { AffectedRows } from './affected-rows.js';
import type { LogPlace } from './feed-cursor.js';
import { erasedTablesIn } from './past-rows.js';

/** A node that one change has reached. */
export type Candidate = [sequence: number, id: string, mayBeHeld: boolean];

export interface ScanRow {
  /** The last row of the log that the statement covers. Null at the end of the log. */
  last: Head | null;
  /** In the order of sequence and id. If there are `MAX_CANDIDATES`, more may follow. */
  candidates: Candidate[];
  /** What the caller could see depended on values that have been erased. */
  is_untellable: boolean;
}

export interface Scan {
  root: NavigationPlan;
  dependency: Dependency;
  visibility: Visibility;
}

export const MAX_CANDIDATES = 30_000;
const CHANGES_PER_STATEMENT = 1000;
const ROWS_PER_STATEMENT = 4000;

/** Reads on in the change log, and finds the nodes that are to be sent again, or that the reader may hold and must drop. */
export function scanStatement(
  { root, dependency, visibility }: Scan,
  { through, lastId }: LogPlace,
): ReadStatement {
  const selection = new RowSelection([root], new Map());
  const { parameters } = selection;
  const start = parameters.add(through, 'bigint');
  const rows = new AffectedRows(parameters, start);
  const isDecidedByOthers = dependency.children.some(({ decides }) => decides);
  const { former, touched } = rows.of(
    dependency,
    isDecidedByOthers ? decidingFieldsOf(dependency) : undefined,
  );
  const table = sqlLiteral(root.node.table);
  // Where other nodes decide, the past is not known. A node in reach may then be held, unless the change created it.
  const mayHaveMatched = isDecidedByOthers
    ? `t.decides
       and exists (select from ${root.node.table} stored where id = t.id and ${rows.metNow(dependency, 'stored')} offset 0)
       and (t.sequence, t.id) not in (
         select sequence, json_array_elements_text(ids->${table})::uuid from changes
         except select sequence, id from images where table_name = ${table} and image is not null)`
    : 'false';
  const matchesNow = `exists (select ${selection.rowsOf(root, [`${aliasOf(root)}.id = reached.id`])} offset 0)`;
  const blindTables = parameters.add(blindTablesOf(dependency, visibility), 'text[]');
  const text = `
    with ahead as (
      select id, sequence, numbered_at, ids, size, tables && ${parameters.add(tablesOf(dependency), 'text[]')} as matters
        from change_log where sequence > ${start} order by sequence limit ${CHANGES_PER_STATEMENT}
    ), covered as materialized (
      select * from (
        select *, sum(size * matters::int) over (order by sequence) - size * matters::int as size_before from ahead
      ) summed where size_before < ${ROWS_PER_STATEMENT}
    ), changes as (
      select * from covered where matters
    ), images as materialized (
      select sequence, f.* from changes, lateral (select * from former_rows where change_id = changes.id offset 0) f
    ), ${rows.definitions.join(',\n')},
    reached as (
      select sequence, id, bool_or(was_met) as may_be_held from (
        select sequence, id, true as was_met from ${former}
        union all select sequence, id, ${mayHaveMatched} from ${touched} t where id is not null
      ) reasons where (sequence > ${start} + 1 or id > ${parameters.add(lastId ?? null, 'uuid')}) is not false
       group by sequence, id order by sequence, id offset 0
    ), found as (
      select * from reached where may_be_held or ${matchesNow} order by sequence, id limit ${MAX_CANDIDATES}
    )
    select ${headSql('covered')} as last,
           exists (select from images where is_erased and table_name = any(${blindTables})) as is_untellable,
           (select coalesce(json_agg(json_build_array(sequence, id, may_be_held) order by sequence, id), '[]') from found) as candidates`;
  return { text, values: parameters.values, isWorthPreparing: true };
}

/** The node's own values that its being in the answer depends on. */
function decidingFieldsOf({ condition, children }: Dependency): Field[] {
  const deciding = children.filter(({ decides }) => decides);
  const tests = [condition, ...deciding.map(({ onParent }) => onParent)].flatMap(leavesOf);
  const edges = [...deciding, ...tests.filter((test) => test.kind === 'related')].map(({ edge }) => edge);
  return [
    ...tests.flatMap((test) => ('field' in test ? test.field : [])),
    ...edges.flatMap(({ join }) => (join.kind === 'link' ? [] : join.field)),
  ];
}

/** The tables whose erased columns decide who sees a row, or which node it belongs to. */
function blindTablesOf(root: Dependency, visibility: Visibility): string[] {
  const children = allBelow(root).flatMap((dependency) => dependency.children);
  return [
    ...allBelow(root).flatMap(({ node }) => erasedTablesIn(visibility.rows(node), node)),
    ...children.flatMap(({ node, edge: { join } }) =>
      join.kind === 'fields' && node.erasedColumns.includes(join.relatedField.column) ? node.table : [],
    ),
  ];
}
