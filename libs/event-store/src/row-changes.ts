import { violatedUniqueConstraint, type Sql } from '#database';
import type { ReadModelTable, Row } from './aggregate.js';

/** Rows as JSON text by their key, per table. Text is cheap to compare, and is what PostgreSQL gets. */
export type RowImage = Map<ReadModelTable, { columns: string[]; texts: Map<string, string> }>;

export interface TableChanges {
  columns: string[];
  inserted: Map<string, string>;
  updated: Map<string, string>;
  /** The old text of each updated and deleted row. */
  before: Map<string, string>;
}

/** Another transaction has just stored a row with the same key or unique value. */
export class RowTakenError extends Error {}

export const keyOf = (table: ReadModelTable) => table.key ?? ['id'];

export function imageOf(tables: [ReadModelTable, Row[]][]): RowImage {
  const image: RowImage = new Map();
  for (const [table, rows] of tables) {
    const identify = (row: Row) =>
      table.key ? JSON.stringify(table.key.map((column) => row[column])) : String(row.id);
    const texts = new Map(rows.map((row) => [identify(row), JSON.stringify(row)]));
    image.set(table, { columns: Object.keys(rows[0] ?? {}), texts });
  }
  return image;
}

/** Gives the stored row as JSON. */
export async function lockRow(sql: Sql, table: string, id: string): Promise<string | undefined> {
  const [row] = await sql.query<{ text: string }>(
    `select to_json(stored)::text as text from ${table} stored where id = $1 for update`,
    [id],
  );
  return row?.text;
}

/** Collects what many streams changed, and writes it with a few statements per table. */
export class RowChanges {
  readonly tables = new Map<ReadModelTable, TableChanges>();
  /** The inserted rows that belong to a stream with no history. */
  readonly idsOfNewStreams = new Set<string>();

  /** The number of rows that are inserted, updated or deleted. */
  get size(): number {
    return [...this.tables.values()].reduce(
      (sum, { inserted, before }) => sum + inserted.size + before.size,
      0,
    );
  }

  add(before: RowImage, after: RowImage, { isNewStream = false } = {}): void {
    for (const table of new Set([...before.keys(), ...after.keys()])) {
      const changes = this.changesOf(table);
      const [oldRows, newRows] = [before.get(table)?.texts, after.get(table)?.texts];
      if (newRows?.size) changes.columns = after.get(table)!.columns;
      for (const [key, text] of oldRows ?? []) if (newRows?.get(key) !== text) changes.before.set(key, text);
      for (const [key, text] of newRows ?? []) {
        const old = oldRows?.get(key);
        if (isNewStream) this.idsOfNewStreams.add(key);
        if (old === undefined) changes.inserted.set(key, text);
        else if (old !== text) changes.updated.set(key, text);
      }
    }
  }

  async write(sql: Sql): Promise<void> {
    for (const [table, { columns, inserted, updated, before }] of this.tables) {
      if (table.hasOtherColumns)
        for (const [id, text] of before) before.set(id, (await lockRow(sql, table.name, id)) ?? text);
      const given = `json_populate_recordset(null::${table.name}, $1) given`;
      const isGiven = keyOf(table)
        .map((column) => `stored.${column} = given.${column}`)
        .join(' and ');
      const run = async (rows: string[], statement: string) => {
        if (rows.length > 0) await sql.query(statement, [jsonArrayOf(rows)]);
      };

      const deleted = [...before].filter(([key]) => !updated.has(key)).map(([, text]) => text);
      await run(deleted, `delete from ${table.name} stored using ${given} where ${isGiven}`);
      const assignments = columns.map((column) => `${column} = given.${column}`).join();
      await run(
        [...updated.values()],
        `update ${table.name} stored set ${assignments} from ${given} where ${isGiven}`,
      );
      await run(
        [...inserted.values()],
        `insert into ${table.name} (${columns.join()}) select ${columns.join()} from ${given}`,
      ).catch((error: unknown) => {
        const constraint = violatedUniqueConstraint(error);
        const isTaken = constraint && [`${table.name}_pkey`, table.unique?.constraint].includes(constraint);
        throw isTaken ? new RowTakenError(`A new row violates ${constraint}`, { cause: error }) : error;
      });
    }
  }

  private changesOf(table: ReadModelTable): TableChanges {
    let changes = this.tables.get(table);
    if (!changes) {
      changes = { columns: [], inserted: new Map(), updated: new Map(), before: new Map() };
      this.tables.set(table, changes);
    }
    return changes;
  }
}

/** As bytes, since a joined string would be one more copy in the heap, at up to twice the size. */
function jsonArrayOf(texts: readonly string[]): Buffer {
  const bytes = Buffer.alloc(
    texts.reduce((size, text) => size + Buffer.byteLength(text) + 1, 1),
    ',',
  );
  let end = 0;
  for (const text of texts) end += 1 + bytes.write(text, end + 1);
  bytes.write('[');
  bytes.write(']', end);
  return bytes;
}
