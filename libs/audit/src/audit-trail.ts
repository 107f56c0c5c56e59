import { tableOf, type Author, type Deed } from '#contracts';
import type { Sql } from '#database';
import { lastPosition, now, recordPlainRows } from '#event-store';
import { v7 as uuid } from 'uuid';

const TABLE = tableOf('auditEntry');
/** An index entry has a bounded size. */
const MAX_RESOURCE_LENGTH = 600;
const REMOVED_AT_ONCE = 2000;

/** The author of what Ordna does by itself, or at a command on its own machine. */
export const NOBODY: Author = { caller: null };

/** Call it in the transaction that makes the change, so that both commit or neither does. */
export async function recordAudit(
  sql: Sql,
  { caller, address }: Author,
  deeds: Deed | Deed[],
): Promise<void> {
  const rows = [deeds].flat().map(({ action, resource, outcome = 'success', details = {} }) => {
    const at = now();
    return {
      id: uuid(),
      created_at: at,
      last_modified: at,
      identity_id: caller?.identityId,
      action,
      resource: resource?.slice(0, MAX_RESOURCE_LENGTH).toWellFormed(),
      outcome,
      address: address?.slice(0, MAX_RESOURCE_LENGTH),
      details,
    };
  });
  if (rows.length === 0) return;
  await sql.query(`insert into ${TABLE} select * from json_populate_recordset(null::${TABLE}, $1)`, [
    JSON.stringify(rows),
  ]);
  await recordPlainRows(sql, await lastPosition(sql), TABLE, rows);
}

/** Removes some of the entries that are older than this. Returns whether more may be left. */
export async function removeOldEntries(sql: Sql, days: number): Promise<boolean> {
  const removed = await sql.query<{ id: string; image: string }>(
    `delete from ${TABLE} entry where id in (
       select id from ${TABLE} where created_at < now() - $1 * interval '1 day'
        order by created_at limit ${REMOVED_AT_ONCE} for update skip locked)
     returning id, (to_jsonb(entry) - 'details')::text as image`,
    [days],
  );
  await recordPlainRows(sql, await lastPosition(sql), TABLE, removed);
  return removed.length === REMOVED_AT_ONCE;
}
