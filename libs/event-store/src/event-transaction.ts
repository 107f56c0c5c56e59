import type { Sql } from '#database';
import type { Model } from '#graph-model';
import type { Reservation } from '#waiting';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { fold, foldHistory, looksBack } from './history.js';
import { writeOutbox } from './outbox.js';
import { RowChanges } from './row-changes.js';
import { commitsUntilSnapshot, storeSnapshot } from './snapshots.js';
import { lockAndRead } from './stored-streams.js';
import { Stream } from './stream.js';

/** Loads streams under a lock, and stores what was appended to them together with its read models. */
export class EventTransaction {
  readonly at = new Date().toISOString();
  private readonly streams = new Map<string, Stream<unknown, DomainEvent>>();
  private loadedBytes = 0;
  private position?: string;

  constructor(
    readonly sql: Sql,
    readonly model: Model,
    readonly identityId: string | null,
    private readonly memory: Reservation,
    private readonly signal?: AbortSignal,
  ) {}

  async load<State, Event extends DomainEvent>(
    aggregate: Aggregate<State, Event>,
    id: string,
  ): Promise<Stream<State, Event>> {
    return (await this.loadMany(aggregate, [id]))[0]!;
  }

  /** One stream per id, in the order given. Other writers of these streams wait until this transaction ends. */
  async loadMany<State, Event extends DomainEvent>(
    aggregate: Aggregate<State, Event>,
    ids: readonly string[],
  ): Promise<Stream<State, Event>[]> {
    const keyOf = (id: string) => `${aggregate.streamType}/${id}`;
    const missing = [...new Set(ids)].filter((id) => !this.streams.has(keyOf(id)));
    for (const stream of await this.read(aggregate, missing)) this.streams.set(keyOf(stream.id), stream);
    return ids.map((id) => this.streams.get(keyOf(id)) as Stream<State, Event>);
  }

  /** What the state was at one of the stream's stored versions. */
  async stateAt<State, Event extends DomainEvent>(
    { aggregate, id }: Pick<Stream<State, Event>, 'aggregate' | 'id'>,
    version: number,
  ): Promise<State> {
    this.signal?.throwIfAborted();
    const beforeReading = (bytes: number) => this.reserveMemory(bytes);
    return (await foldHistory(this.sql, aggregate, id, { upTo: version, beforeReading })).state;
  }

  /** Call it before reading stored data other than by `load`. If memory is short, the transaction waits and reruns. */
  reserveMemory(bytes: number): void {
    this.memory.demand(this.loadedBytes + bytes);
  }

  /** Call it between the loads of a batch: reserves memory for the largest load that is still to come, and frees the rest. */
  keepMemoryFor(bytes: number): void {
    this.memory.demand(bytes);
    this.memory.shrinkTo(bytes);
  }

  /** Runs `work`, and then takes back all that it has appended or saved. */
  async dryRun<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.sql.query('savepoint dry_run');
    const result = await work();
    await this.sql.query('rollback to dry_run');
    this.unload();
    this.position = undefined;
    return result;
  }

  /** Stores what has been appended, and returns the position that covers it. Streams must be loaded anew after it. */
  async save(): Promise<string> {
    const changed = [...this.streams.values()].filter((stream) => stream.appended.length > 0);
    this.unload();
    // A write that changes nothing still returns a position, which the caller may pass to a search.
    if (changed.length === 0) return (this.position ??= await lastPosition(this.sql));

    this.position = await this.appendCommits(changed);
    for (const stream of changed.filter(needsSnapshot))
      await storeSnapshot(this.sql, stream.aggregate, stream);
    // Rows are built after snapshots are stored, so that a large stream is not in memory in both forms at once.
    const rows = new RowChanges();
    for (const stream of changed)
      rows.add(...stream.takeRowsBeforeAndAfter(), { isNewStream: stream.storedVersion === 0 });
    await rows.write(this.sql);
    await writeOutbox(this.sql, this.model, this.position, rows);
    return this.position;
  }

  private async read<State, Event extends DomainEvent>(
    aggregate: Aggregate<State, Event>,
    ids: string[],
  ): Promise<Stream<State, Event>[]> {
    if (ids.length === 0) return [];
    const { sql } = this;
    let stored = await lockAndRead(sql, aggregate, ids, this.memory.bytes - this.loadedBytes);
    this.reserveMemory(stored.bytes);
    this.loadedBytes += stored.bytes;
    if (!stored.isWhole) stored = await lockAndRead(sql, aggregate, ids, Infinity);

    const streams: Stream<State, Event>[] = [];
    for (const id of ids) {
      const { snapshot, after = 0 } = stored.heads.get(id) ?? {};
      const commits = stored.commits.get(id) ?? [];
      const state = looksBack(aggregate, commits)
        ? (await foldHistory(sql, aggregate, id)).state
        : fold(aggregate, commits, snapshot ?? aggregate.initialState());
      const version = commits.at(-1)?.version ?? after;
      streams.push(new Stream(aggregate, id, state, version, commitsUntilSnapshot(commits), this.identityId));
    }
    return streams;
  }

  private unload(): void {
    this.streams.clear();
    this.loadedBytes = 0;
  }

  private async appendCommits(streams: Stream<unknown, DomainEvent>[]): Promise<string> {
    const commits = streams.flatMap(({ aggregate, id, newCommits }) =>
      newCommits.map((commit) => ({ ...commit, streamType: aggregate.streamType, id })),
    );
    // The events go as lines of text. Inside one JSON value, PostgreSQL would parse them three times.
    const [row] = await this.sql.query<{ position: string }>(
      `with given as (
         select * from unnest($1::text[], $2::text[], $3::int[], $4::timestamptz[], string_to_array($5, E'\\n'))
           given (stream_type, stream_id, version, recorded_at, events)
       ), opened as (
         insert into event_streams select stream_type, stream_id from given where version = 1
       ), appended as (
         insert into event_commits (stream_type, stream_id, version, events, identity_id, recorded_at)
         select stream_type, stream_id, version, events::json, $6, recorded_at from given returning position
       )
       select max(position) as position from appended`,
      [
        ...(['streamType', 'id', 'version', 'at'] as const).map((key) =>
          commits.map((commit) => commit[key]),
        ),
        commits.map(({ events }) => JSON.stringify(events)).join('\n'),
        this.identityId,
      ],
    );
    return row!.position;
  }
}

export async function lastPosition(sql: Sql): Promise<string> {
  const [row] = await sql.query<{ position: string }>(
    'select coalesce(max(position), 0) as position from event_commits',
  );
  return row!.position;
}

/** An event that looks back cannot be applied on top of a snapshot, so a new one must cover it. */
function needsSnapshot(stream: Stream<unknown, DomainEvent>): boolean {
  return stream.isSnapshotDue || looksBack(stream.aggregate, stream.newCommits);
}
