import type { Sql } from '#database';
import type { Change } from '#event-store';
import { edgeConditions, type Edge, type GraphNode } from '#graph-model';
import { branchesOf, sourceTreeOf, type Branch } from './source-tree.js';

/** The tables whose changes can reach the node's documents. */
export function tablesBehind(node: GraphNode): string[] {
  const tables = branchesOf(sourceTreeOf(node)).flatMap((branch) => {
    const join = branch.edges.at(-1)?.join;
    return join?.kind === 'link' ? [branch.node.table, join.table] : [branch.node.table];
  });
  return [...new Set(tables)];
}

/** The ids of the node's documents that hold a changed row, or held it before the change. */
export function affectedIds(sql: Sql, node: GraphNode, changes: readonly Change[]): Promise<Set<string>> {
  const byTable = Map.groupBy(changes, ({ table }) => table);
  const idsIn = (table: string) => byTable.get(table)?.flatMap(({ ids }) => ids) ?? [];
  const formerRowsIn = (table: string) => byTable.get(table)?.flatMap(({ rows }) => rows) ?? [];

  async function affectedAt(branch: Branch): Promise<Set<string>> {
    const ids = new Set(idsIn(branch.node.table));
    for (const child of branch.children) {
      const edge = child.edges.at(-1)!;
      const { table } = edge.target;
      const addParentsOf = async (children: string, parameter: unknown) => {
        const parents = await sql.query<{ id: string }>(
          `select distinct parent.id from ${branch.node.table} parent, ${children} child
            where ${edgeConditions(edge, 'parent', 'child').join(' and ')}`,
          [parameter],
        );
        for (const { id } of parents) ids.add(id);
      };

      const childIds = [...(await affectedAt(child))];
      if (childIds.length > 0) await addParentsOf(rowsWithIds(edge), `{${childIds.join()}}`);
      const formerRows = formerRowsIn(table);
      if (formerRows.length > 0) {
        await addParentsOf(`json_populate_recordset(null::${table}, $1)`, JSON.stringify(formerRows));
      }
      if (edge.join.kind === 'link') {
        for (const link of formerRowsIn(edge.join.table)) ids.add(link[edge.join.sourceColumn] as string);
      }
    }
    return ids;
  }

  return affectedAt(sourceTreeOf(node));
}

/** SQL for the edge's targets with the ids in $1. Where possible, it selects only their distinct parent ids. */
function rowsWithIds({ join, target }: Edge): string {
  const isByParentId =
    join.kind !== 'link' && join.field.column === 'id' && join.relatedField.jsonKey === undefined;
  if (!isByParentId || target.discriminators.length > 0)
    return `(select * from ${target.table} where id = any($1))`;
  // The subquery hides the ids from the planner, whose estimate for each would take longer than the read.
  return `(select distinct ${join.relatedField.column} from ${target.table} where id = any((select $1::uuid[])::uuid[]))`;
}
