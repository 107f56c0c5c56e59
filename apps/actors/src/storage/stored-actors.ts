import type { Sql } from '#database';
import type { ActorKind } from '../actor/actor-kind.js';
import { idIn } from '../request/actor-request.js';

export interface StoredActor {
  id: string;
  number: string;
  /** The size of its snapshot and later events. */
  bytes: number;
}

/** Looks up existing actors without loading or locking them. The result is keyed by both id and number. */
export async function storedActors(
  sql: Sql,
  { type, table }: ActorKind,
  references: string[],
): Promise<Map<string, StoredActor>> {
  if (references.length === 0) return new Map();
  const actors = await sql.query<StoredActor>(
    `select id, ${table.unique.column} as number, coalesce(octet_length(snapshot::text), 0) + (
         select coalesce(sum(octet_length(events::text)), 0)::float from event_commits
          where stream_type = $1 and stream_id = stream.stream_id and version > coalesce(snapshot_version, 0)
       ) as bytes
       from ${table.name} join event_streams stream on stream_type = $1 and stream_id = id::text
      where id = any($2) or ${table.unique.column} = any($3)`,
    [type, references.flatMap((reference) => idIn(reference) ?? []), references],
  );
  // An id wins over a number that is spelt like it.
  return new Map([
    ...actors.map((actor) => [actor.number, actor] as const),
    ...actors.map((actor) => [actor.id, actor] as const),
  ]);
}

/**
 * The ids of deleted actors, by number. Of several with one number it is the latest that is not erased yet. No table has
 * these numbers, so it reads the first event of every deleted actor.
 */
export async function deletedActors(
  sql: Sql,
  { type, table }: ActorKind,
  numbers: string[],
): Promise<Map<string, string>> {
  if (numbers.length === 0) return new Map();
  const rows = await sql.query<{ id: string; number: string }>(
    `with deleted as materialized (
       select stream_id from event_streams
        where stream_type = $1 and not exists (select from ${table.name} where id::text = stream_id))
     select stream_id as id, events -> 0 ->> $2 as number
       from deleted join event_commits created using (stream_id)
      where stream_type = $1 and version = 1 and events -> 0 ->> $2 = any($3)
      order by (select events -> -1 ->> 'type' <> 'Erased' from event_commits
                 where stream_type = $1 and stream_id = created.stream_id order by version desc limit 1), position`,
    [type, `${type}Number`, numbers],
  );
  return new Map(rows.map(({ number, id }) => [number, id]));
}
