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
