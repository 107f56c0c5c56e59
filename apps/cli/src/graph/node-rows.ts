import { isJsonObject } from '#json';

export type FlatNode = Map<string, unknown>;

const isConnection = (value: object): value is { nodes: unknown[]; totalCount?: number } =>
  'hasMore' in value && 'nodes' in value && Array.isArray(value.nodes);

/** A node as table rows: objects become dotted columns, and each related node gets a row of its own. */
export function rowsOf(node: unknown, path = ''): FlatNode[] {
  if (!isJsonObject(node)) return [new Map([[path, node]])];
  const under = (key: string) => (path ? `${path}.${key}` : key);
  if (isConnection(node)) {
    const [first = new Map<string, unknown>(), ...rest] = node.nodes.flatMap((related) =>
      rowsOf(related, path),
    );
    if (node.totalCount !== undefined) first.set(under('totalCount'), node.totalCount);
    return [first, ...rest];
  }
  const rows: FlatNode[] = [new Map<string, unknown>()];
  for (const [key, value] of Object.entries(node)) {
    for (const [at, part] of rowsOf(value, under(key)).entries()) {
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
