import type { Connection, Group } from '#client';
import { isJsonObject } from '#json';

export type FlatNode = Map<string, unknown>;

const isConnection = (value: object): value is Connection<unknown> =>
  'hasMore' in value && 'nodes' in value && Array.isArray(value.nodes);

/** A node as table rows: objects become dotted columns, and each related node gets a row of its own. */
export function rowsOf(node: unknown, path = ''): FlatNode[] {
  if (!isJsonObject(node)) return [new Map([[path, node]])];
  const under = (key: string) => (path ? `${path}.${key}` : key);
  if (isConnection(node)) {
    const { nodes, totalCount, aggregates = {} }: Connection<unknown> = node;
    return sideBySide([
      nodes.flatMap((related) => rowsOf(related, path)),
      totalCount === undefined ? [] : rowsOf(totalCount, under('totalCount')),
      ...Object.entries(aggregates).map(([name, { groups }]) => groupRows(groups, under(name))),
    ]);
  }
  return sideBySide(Object.entries(node).map(([key, value]) => rowsOf(value, under(key))));
}

/** A row for each group. Its keys go by their own names, unless one is named like a measure. */
export function groupRows(groups: Group[], path = ''): FlatNode[] {
  return groups.flatMap(({ key, ...measures }) =>
    rowsOf({ ...(Object.keys(key).some((name) => name in measures) ? { key } : key), ...measures }, path),
  );
}

function sideBySide(tables: FlatNode[][]): FlatNode[] {
  const rows: FlatNode[] = [new Map<string, unknown>()];
  for (const table of tables) {
    for (const [at, part] of table.entries()) {
      const row = (rows[at] ??= new Map<string, unknown>());
      for (const [column, cell] of part) row.set(column, cell);
    }
  }
  return rows;
}

/** A null `address` gets no column if other rows have columns such as `address.city`. */
export function columnsOf(rows: FlatNode[]): string[] {
  const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const isEmptyParent = (column: string) =>
    columns.some((other) => other.startsWith(`${column}.`)) && rows.every((row) => row.get(column) == null);
  return columns.filter((column) => !isEmptyParent(column));
}
