import type { Sql } from '#database';
import type { Model } from '#graph-model';
import type { Row } from './aggregate.js';
import { recordOf, recordsOf, type ChangeRecord, type FormerRow } from './change-records.js';
import { eraseFormerRows } from './redact.js';
import { lockRow, type RowChanges } from './row-changes.js';
import { tableFactsOf } from './table-facts.js';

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
const RECORDS_PER_ROW = 4000;

/** Records written rows in the change log, and in the search indexes' list of work. */
export async function writeOutbox(
  sql: Sql,
  model: Model,
  position: string,
  written: RowChanges,
): Promise<void> {
  await store(sql, position, recordsOf(model, written), { isIndexed: true });
  for (const [{ name }, { before, updated }] of written.tables) {
    const columns = tableFactsOf(model).get(name)?.erasedByDeletion ?? [];
    const deleted = columns.length > 0 ? [...before.keys()].filter((id) => !updated.has(id)) : [];
    if (deleted.length > 0) await eraseFormerRows(sql, name, deleted, columns);
  }
}

/** Call it before updating a column that has no events and that no search index holds. */
export async function recordPlainUpdate(
  sql: Sql,
  model: Model,
  position: string,
  { table, id }: { table: string; id: string },
): Promise<void> {
  const before = await lockRow(sql, table, id);
  if (before === undefined) return;
  const record = recordOf(table, tableFactsOf(model).get(table)!, id, before);
  await store(sql, position, [record], { isIndexed: false });
}

/** Records rows that were inserted or deleted without events, and that no search index holds. */
export async function recordPlainRows(
  sql: Sql,
  position: string,
  table: string,
  rows: { id: string; /** As JSON, if it was deleted. */ image?: string }[],
): Promise<void> {
  const records = rows.map(({ id, image }) => ({ table, id, former: image ? { id, image } : undefined }));
  await store(sql, position, records, { isIndexed: false });
}

async function store(
  sql: Sql,
  position: string,
  records: ChangeRecord[],
  { isIndexed }: { isIndexed: boolean },
) {
  let moment: string | null = null;
  for (let start = 0; start < records.length; start += RECORDS_PER_ROW) {
    const own = records.slice(start, start + RECORDS_PER_ROW);
    const changes = changesOf(own);
    const values: unknown[] = [
      position,
      moment,
      isIndexed ? JSON.stringify(changes) : null,
      changes.map(({ table }) => table),
      JSON.stringify(Object.fromEntries(changes.map(({ table, ids }) => [table, ids]))),
      own.length,
      own.flatMap(({ table, former }) => (former ? lineOf(table, former) : [])).join('\n'),
    ];
    const [row] = await sql.query<{ moment: string }>(
      'select ordna_record_change($1, $2, $3, $4, $5, $6, $7) as moment',
      values,
    );
    moment = row!.moment;
  }
}

/** JSON as it is written here holds no tab or line break. */
function lineOf(table: string, { id, actorId = '', image = '' }: FormerRow): string {
  return `${table}\t${id}\t${actorId}\t${image}`;
}

function changesOf(records: ChangeRecord[]): Change[] {
  return [...Map.groupBy(records, ({ table }) => table)].map(([table, own]) => ({
    table,
    ids: own.flatMap(({ id }) => id ?? []),
    rows: own.flatMap(({ joined }) => (joined ? [joined] : [])),
  }));
}
