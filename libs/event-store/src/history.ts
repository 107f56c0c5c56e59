import type { Sql } from '#database';
import { parseJson } from '#json';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { groupByWeight } from './group-by-weight.js';
import { PastStates } from './past-states.js';

/** How much of the log is held in memory at a time when all of it must be read. */
export const BYTES_PER_READ = 1024 * 1024;

const LAST_VERSION = 2 ** 31 - 1;

export interface Commit<Event = DomainEvent> {
  streamId: string;
  version: number;
  events: Event[];
  identityId: string | null;
  at: string;
}

export interface StoredCommit<Event> extends Commit<Event> {
  bytes: number;
}

export interface VersionRange {
  streamId: string;
  after?: number;
  upTo?: number;
}

/** The commits in each range, oldest first, by stream id. If they pass `maxBytes`, they come without events. */
export async function readCommits<Event = DomainEvent>(
  sql: Sql,
  streamType: string,
  ranges: readonly VersionRange[],
  maxBytes = Infinity,
): Promise<Map<string, StoredCommit<Event>[]>> {
  if (ranges.length === 0) return new Map();
  const commits = await sql.query<StoredCommit<Event>>(
    `select stream_id as "streamId", version, identity_id as "identityId", recorded_at as at,
            octet_length(events::text) as bytes,
            case when sum(octet_length(events::text)) over () <= $5::float then events else '[]' end as events
       from unnest($2::text[], $3::int[], $4::int[]) wanted (id, after, up_to)
       join event_commits on stream_type = $1 and stream_id = wanted.id
        and version > wanted.after and version <= wanted.up_to
      order by version`,
    [
      streamType,
      ranges.map((range) => range.streamId),
      ranges.map((range) => range.after ?? 0),
      ranges.map((range) => range.upTo ?? LAST_VERSION),
      maxBytes,
    ],
  );
  return Map.groupBy(commits, (commit) => commit.streamId);
}

/** Applies commits to a state. None may look back: that takes `foldHistory`. */
export function fold<State, Event extends DomainEvent>(
  aggregate: Aggregate<State, Event>,
  commits: readonly Commit<Event>[],
  state = aggregate.initialState(),
): State {
  for (const commit of commits) {
    for (const event of commit.events) state = aggregate.evolve(state, event, commit);
  }
  return state;
}

/**
 * Folds one stream from its first event, a part at a time, so that its history need not fit in memory.
 * `sql` must be a single connection. `beforeReading` is told the size of the history.
 */
export async function foldHistory<State, Event extends DomainEvent>(
  sql: Sql,
  aggregate: Aggregate<State, Event>,
  streamId: string,
  { upTo = LAST_VERSION, beforeReading }: { upTo?: number; beforeReading?: (bytes: number) => void } = {},
): Promise<{ state: State; version: number }> {
  const sizes = await sql.query<{ version: number; bytes: number }>(
    `select version, octet_length(events::text) as bytes from event_commits
      where stream_type = $1 and stream_id = $2 and version <= $3 order by version`,
    [aggregate.streamType, streamId, upTo],
  );
  beforeReading?.(bytesOf(sizes));
  const parts = groupByWeight(sizes, (size) => size.bytes, BYTES_PER_READ);
  const read = async (part: typeof sizes) => {
    const range = { streamId, after: part[0]!.version - 1, upTo: part.at(-1)!.version };
    return (await readCommits<Event>(sql, aggregate.streamType, [range])).get(streamId) ?? [];
  };
  const past = new PastStates(sql);
  const expectLookBacks = (commits: Commit<Event>[]) => {
    for (const event of commits.flatMap(({ events }) => events)) {
      const version = aggregate.looksBackTo?.(event);
      if (version !== undefined) past.expect(version);
    }
  };
  if (aggregate.looksBackTo) for (const part of parts.slice(1)) expectLookBacks(await read(part));

  let state = aggregate.initialState();
  for (const part of parts) {
    const commits = await read(part);
    if (part === parts[0]) expectLookBacks(commits);
    for (const commit of commits) {
      for (const event of commit.events) {
        const version = aggregate.looksBackTo?.(event);
        const context =
          version === undefined ? commit : { ...commit, pastState: parseJson(await past.take(version)) };
        state = aggregate.evolve(state, event, context);
      }
      if (past.isExpected(commit.version)) await past.keep(commit.version, JSON.stringify(state));
    }
  }
  await past.discard();
  return { state, version: sizes.at(-1)?.version ?? 0 };
}

export function bytesOf(stored: readonly { bytes: number }[]): number {
  return stored.reduce((sum, { bytes }) => sum + bytes, 0);
}

export function looksBack<Event extends DomainEvent>(
  aggregate: Aggregate<unknown, Event>,
  commits: readonly { events: readonly Event[] }[],
): boolean {
  return commits.some(({ events }) => events.some((event) => aggregate.looksBackTo?.(event) !== undefined));
}
