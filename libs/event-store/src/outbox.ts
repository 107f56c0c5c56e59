import type { Sql } from '#database';
import type { Model } from '#graph-model';
import { parseJson } from '#json';
import type { Row } from './aggregate.js';
import type { RowChanges } from './row-changes.js';

/** What one commit did to one table of the graph. A row of `pending_changes` holds a list of these. */
export interface Change {
  table: string;
  /** The inserted, updated and deleted rows of a node's table. Empty for a link table. */
  ids: string[];
  /**
   * The old form of updated and deleted nodes, and every added or removed link, reduced to the columns that edges
   * join on. The indexer uses them to find the documents that used to contain a node.
   */
  rows: Row[];
}

/** PostgreSQL notifies this channel when a transaction with changes commits. */
export const CHANGES_CHANNEL = 'ordna_changes';

// Bounds the size of an outbox row, and so the time of the job that indexes it.
const ENTRIES_PER_ROW = 4000;

export async function writeOutbox(
  sql: Sql,
  model: Model,
  position: string,
  written: RowChanges,
): Promise<void> {
  const parts = splitIntoRows(changesOf(model, written));
  if (parts.length === 0) return;
  await sql.query(
    `with added as (insert into pending_changes (position, changes) select $1, unnest($2::json[]))
     select pg_notify($3, '')`,
    [position, parts.map((part) => JSON.stringify(part)), CHANGES_CHANNEL],
  );
}

function changesOf(model: Model, written: RowChanges): Change[] {
  const columnsByTable = joinColumnsOf(model);
  return [...written.tables].flatMap(([{ name: table, key }, { inserted, before }]) => {
    const columns = columnsByTable.get(table);
    if (!columns) return [];
    const cutDown = (text: string) =>
      Object.fromEntries(
        Object.entries(parseJson(text) as Row).filter(([column]) => key || columns.has(column)),
      );
    return key
      ? { table, ids: [], rows: [...inserted.values(), ...before.values()].map(cutDown) }
      : { table, ids: [...inserted.keys(), ...before.keys()], rows: [...before.values()].map(cutDown) };
  });
}

const knownColumns = new WeakMap<Model, Map<string, Set<string>>>();

function joinColumnsOf(model: Model): Map<string, Set<string>> {
  let tables = knownColumns.get(model);
  if (tables) return tables;
  knownColumns.set(model, (tables = new Map<string, Set<string>>()));
  const add = (table: string, ...columns: string[]) =>
    tables.set(table, new Set([...(tables.get(table) ?? []), ...columns]));
  for (const node of model.nodes.values()) {
    add(node.table, 'id', ...node.discriminators.map(([column]) => column));
    for (const { join, target } of node.edges.values()) {
      if (join.kind === 'link') add(join.table);
      else add(target.table, join.relatedField.column);
    }
  }
  return tables;
}

function splitIntoRows(changes: Change[]): Change[][] {
  const parts: Change[][] = [];
  let room = 0;
  for (const { table, ids, rows } of changes) {
    const entries = Math.max(ids.length, rows.length);
    for (let start = 0; start < entries;) {
      if (room === 0) {
        parts.push([]);
        room = ENTRIES_PER_ROW;
      }
      const end = Math.min(entries, start + room);
      parts.at(-1)?.push({ table, ids: ids.slice(start, end), rows: rows.slice(start, end) });
      room -= end - start;
      start = end;
    }
  }
  return parts;
}
