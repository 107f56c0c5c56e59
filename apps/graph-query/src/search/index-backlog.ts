import type { ReadStatement } from '#database';

const MAX_OUTBOX_ROWS = 200;
const MAX_IDS = 2000;

export interface BacklogRow {
  model_version: string;
  /** Nodes with changes that may not be indexed yet. Null if there are too many to list. */
  changed_ids: string[] | null;
}

/**
 * Must run before the search. Otherwise the indexer could empty the outbox between the two, and a stale search result
 * would look current.
 */
export function backlogStatement(table: string): ReadStatement {
  const text = `
    select (select version from model_version limit 1) as model_version,
      case when (select count(*) from (select from pending_changes limit ${MAX_OUTBOX_ROWS}) few) < ${MAX_OUTBOX_ROWS} then (
        select case when count(*) < ${MAX_IDS} then coalesce(array_agg(distinct id), '{}') end
        from (
          select json_array_elements_text(change->'ids') as id
          from pending_changes, json_array_elements(changes) change
          where change->>'table' = $1 limit ${MAX_IDS}
        ) changed
      ) end as changed_ids`;
  return { text, values: [table], isWorthPreparing: true };
}
