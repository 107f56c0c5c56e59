import type { Sql } from '#database';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { bytesOf, readCommits, type StoredCommit } from './history.js';

interface Head<State> {
  streamId: string;
  snapshot: State | null;
  bytes: number;
  /** The version of the snapshot, or 0. */
  after: number;
}

export interface StoredStreams<State, Event> {
  heads: Map<string, Head<State>>;
  /** The commits after each stream's snapshot. */
  commits: Map<string, StoredCommit<Event>[]>;
  bytes: number;
  /** False if content was left out to stay within `maxBytes`. The sizes are correct either way. */
  isWhole: boolean;
}

/** Locks the streams and measures their size. Their content comes too, if it fits in `maxBytes`. */
export async function lockAndRead<State, Event extends DomainEvent>(
  sql: Sql,
  { streamType, snapshotFormat }: Aggregate<State, Event>,
  ids: readonly string[],
  maxBytes: number,
): Promise<StoredStreams<State, Event>> {
  const maxSnapshotBytes = maxBytes / ids.length;
  const heads = await sql.query<Head<State>>(
    `select stream_id as "streamId",
            case when snapshot_format = $3 and octet_length(snapshot::text) <= $4::float then snapshot end as snapshot,
            case when snapshot_format = $3 then octet_length(snapshot::text) else 0 end as bytes,
            case when snapshot_format = $3 then snapshot_version else 0 end as after
       from event_streams where stream_type = $1 and stream_id = any($2) order by stream_id for update`,
    [streamType, ids, snapshotFormat, maxSnapshotBytes],
  );
  const hasSnapshots = heads.every((head) => head.bytes <= maxSnapshotBytes);
  // A second statement, since only one that starts after the lock sees the previous writer's commit.
  const commits = await readCommits<Event>(
    sql,
    streamType,
    heads,
    hasSnapshots ? maxBytes - bytesOf(heads) : 0,
  );
  const bytes = bytesOf(heads) + bytesOf([...commits.values()].flat());
  return {
    heads: new Map(heads.map((head) => [head.streamId, head])),
    commits,
    bytes,
    isWhole: hasSnapshots && bytes <= maxBytes,
  };
}
