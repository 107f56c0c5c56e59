import { sqlLiteral, type Edge, type GraphNode } from '#graph-model';
import type { Parameters } from '#sql';
import { allOf, ALWAYS, anyOf, leavesOf, NEVER, not, type Condition } from '#visibility';
import { isOwnerTest } from '../changes/dependencies.js';
import { conditionSql } from '../sql/condition-sql.js';

/** SQL for the row with this id as it was just before a moment, if there was one. */
export function rowBeforeSql(table: string, id: string, moment: string): string {
  const later = `from former_rows later
    where later.id = ${id} and later.table_name = ${sqlLiteral(table)} and later.moment >= ${moment}`;
  return `(
    select stored.* from (select later.image ${later} order by later.moment limit 1) earliest,
      json_populate_record(null::${table}, earliest.image) stored where earliest.image is not null
    union all
    select stored.* from ${table} stored where stored.id = ${id} and not exists (select ${later}))`;
}

/**
 * A condition that holds wherever the given one does, and that tests only the row itself and its owners. The commits of
 * different actors have no one order, so what another actor was like at a moment cannot be told. With `erased`, the
 * row's type, it also tests no value that an erasure removes.
 */
export function loosened(condition: Condition, erased?: GraphNode, isNegated = false): Condition {
  if ('operands' in condition) {
    const operands = condition.operands.map((operand) => loosened(operand, erased, isNegated));
    return (condition.kind === 'and' ? allOf : anyOf)(operands);
  }
  if (condition.kind === 'not') return not(loosened(condition.operand, erased, !isNegated));
  const isKnown =
    (condition.kind !== 'related' || isOwnerTest(condition)) &&
    !(erased && erasedTablesIn(condition, erased).length > 0);
  return isKnown ? condition : isNegated ? NEVER : ALWAYS;
}

/** The tables whose erasable values a condition on this node tests. */
export function erasedTablesIn(condition: Condition, node: GraphNode): string[] {
  return leavesOf(condition).flatMap((leaf) => {
    if (leaf.kind === 'related') return erasedTablesIn(leaf.condition, leaf.edge.target);
    return 'field' in leaf && node.erasedColumns.includes(leaf.field.column) ? node.table : [];
  });
}

/** Tests a loosened condition on the row `alias`, with its owners as they were just before a moment. */
export function heldBeforeSql(
  condition: Condition,
  alias: string,
  moment: string,
  parameters: Parameters,
): string {
  return conditionSql(condition, alias, parameters, (edge) =>
    rowBeforeSql(edge.target.table, `${alias}.${ownerColumnOf(edge)}`, moment),
  );
}

export function ownerColumnOf({ join }: Edge): string {
  if (join.kind === 'link') throw new Error('A part refers to its owner by a column');
  return join.field.column;
}
