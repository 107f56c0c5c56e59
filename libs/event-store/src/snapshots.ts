import type { Sql } from '#database';
import { jsonPieces } from '#json';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { bytesOf } from './history.js';

const COMMITS_PER_SNAPSHOT = 32;
const BYTES_PER_SNAPSHOT = 1024 * 1024;

/** How many more commits make a snapshot due, given those since the last. This bounds the cost of loading. */
export function commitsUntilSnapshot(commits: readonly { bytes: number }[]): number {
  return bytesOf(commits) > BYTES_PER_SNAPSHOT ? 1 : COMMITS_PER_SNAPSHOT - commits.length;
}

/**
 * Use `renew` when the stream is not locked. It replaces only an existing snapshot that is not newer, so it cannot
 * undo a concurrent write or erasure.
 */
export async function storeSnapshot<State>(
  sql: Sql,
  { streamType, snapshotFormat }: Aggregate<State, DomainEvent>,
  { id, state, version }: { id: string; state: State; version: number },
  mode: 'set' | 'renew' = 'set',
): Promise<void> {
  const snapshot = Buffer.concat(Array.from(jsonPieces(state), (piece) => Buffer.from(piece)));
  await sql.query(
    `update event_streams set snapshot = $3, snapshot_version = $4, snapshot_format = $5
      where stream_type = $1 and stream_id = $2 ${mode === 'renew' ? 'and snapshot_version <= $4' : ''}`,
    [streamType, id, snapshot, version, snapshotFormat],
  );
}
