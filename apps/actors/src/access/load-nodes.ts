import type { Sql } from '#database';
import { nodeConditions, type GraphNode } from '#graph-model';
import type { JsonObject } from '#json';
import type { StoredNode } from '#visibility';
import { ownersOf } from './actor-nodes.js';

type Loaded = Promise<Map<string, StoredNode>>;

interface LoadOptions {
  /** If false, the rows are left empty. */
  isWhole?: boolean;
  loadOwners?: (type: GraphNode, ids: string[]) => Loaded;
}

/** The nodes that exist in the tables, by id, each with its most specific type. */
export async function loadNodes(
  sql: Sql,
  node: GraphNode,
  ids: string[],
  { isWhole = true, loadOwners = (type, ownerIds) => loadNodes(sql, type, ownerIds) }: LoadOptions = {},
): Loaded {
  if (ids.length === 0) return new Map();
  const rows = await sql.query<{ id: string; row?: JsonObject }>(
    `select id${isWhole ? ', to_json(target) as row' : ''} from ${node.table} target
      where ${['id = any($1)', ...nodeConditions(node, 'target')].join(' and ')}`,
    [ids],
  );
  const owners = new Map<GraphNode, (row: JsonObject) => StoredNode | undefined>();
  for (const [type, column] of isWhole ? ownersOf(node) : []) {
    const ofType = await loadOwners(
      type,
      rows.map(({ row }) => row![column] as string),
    );
    owners.set(type, (row) => ofType.get(row[column] as string));
  }
  return new Map(
    rows.map(({ id, row = {} }) => {
      const heir = node.heirs.find((each) =>
        each.discriminators.every(([column, value]) => row[column] === value),
      );
      return [id, { node: heir ?? node, row, ownerOf: (type) => owners.get(type)?.(row) }];
    }),
  );
}
