import type { Sql } from '#database';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { groupByWeight } from './group-by-weight.js';
import { BYTES_PER_READ, type Commit } from './history.js';

/**
 * The one exception to an append-only log: rewrites stored events, so that personal data can be erased. The streams
 * must be locked by this transaction, and must fold to the same state afterwards. `redact` gets each stream's commits
 * oldest first, and gives the events to store in their place.
 */
export async function redactEvents<Event extends DomainEvent>(
  sql: Sql,
  { streamType }: Aggregate<unknown, Event>,
  streamIds: readonly string[],
  redact: (commit: Commit<Event>) => Event[],
): Promise<void> {
  const sizes = await sql.query<{ position: string; bytes: number }>(
    `select position, octet_length(events::text) as bytes from event_commits
      where stream_type = $1 and stream_id = any($2) order by stream_id, version`,
    [streamType, streamIds],
  );
  for (const part of groupByWeight(sizes, ({ bytes }) => bytes, BYTES_PER_READ)) {
    const positions = part.map(({ position }) => position);
    const commits = await sql.query<Commit<Event> & { position: string }>(
      `select position, stream_id as "streamId", version, identity_id as "identityId", recorded_at as at, events
         from event_commits where position = any($1) order by stream_id, version`,
      [positions],
    );
    await sql.query(
      `update event_commits stored set events = given.events::json
         from unnest($1::bigint[], $2::text[]) given (position, events)
        where stored.position = given.position and stored.events::text <> given.events`,
      [commits.map(({ position }) => position), commits.map((commit) => JSON.stringify(redact(commit)))],
    );
  }
  await sql.query(
    `update event_streams set snapshot = null, snapshot_version = null, snapshot_format = null
      where stream_type = $1 and stream_id = any($2)`,
    [streamType, streamIds],
  );
}

/** Removes columns from the change log's copies of these rows, or of the parts of these actors. */
export async function eraseFormerRows(
  sql: Sql,
  table: string,
  ids: readonly string[],
  columns: readonly string[],
): Promise<void> {
  await sql.query(
    `update former_rows set image = (image::jsonb - $3::text[])::json, is_erased = true
      where table_name = $1 and (id = any($2) or actor_id = any($2)) and image is not null`,
    [table, ids, columns],
  );
}
