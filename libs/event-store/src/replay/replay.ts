import type { Sql } from '#database';
import type { Model } from '#graph-model';
import type { Aggregate, DomainEvent, ReadModelTable } from '../aggregate.js';
import { lastPosition } from '../event-transaction.js';
import { groupByWeight } from '../group-by-weight.js';
import { BYTES_PER_READ, fold, foldHistory, looksBack, readCommits } from '../history.js';
import { writeOutbox } from '../outbox.js';
import { storeSnapshot } from '../snapshots.js';
import { pagesOf } from './cursor.js';
import { ShadowTable } from './shadow-table.js';

type AnyAggregate = Aggregate<unknown, DomainEvent>;

export interface ReplayResult {
  streams: number;
  /** Rows that were missing, wrong or left over. */
  repaired: number;
}

interface StreamInfo {
  id: string;
  bytes: string;
  hasSnapshot: boolean;
}

interface Folded {
  id: string;
  state: unknown;
  version: number;
}

/**
 * Folds every stream from its first event into shadow tables, and then makes the read models equal to those in
 * one transaction. Readers never see a half-built table, and a crash changes nothing. It needs a connection of its own.
 */
export class Replay {
  private readonly shadows: ShadowTable[];
  private readonly result: ReplayResult = { streams: 0, repaired: 0 };

  constructor(
    private readonly sql: Sql,
    private readonly model: Model,
    private readonly aggregates: readonly AnyAggregate[],
    tables: readonly ReadModelTable[],
  ) {
    this.shadows = tables.map((table) => new ShadowTable(sql, table));
  }

  async run(onProgress?: (streams: number) => void): Promise<ReplayResult> {
    await this.prepare();
    for (const aggregate of this.aggregates) {
      for await (const group of this.streamsBehind(aggregate)) {
        const streams = await this.foldAll(aggregate, group);
        for (const stream of streams.filter((_, index) => group[index]?.hasSnapshot)) {
          await storeSnapshot(this.sql, aggregate, stream, 'renew');
        }
        await this.addToShadows(aggregate, streams);
        this.result.streams += group.length;
        onProgress?.(this.result.streams);
      }
    }
    const differing: ShadowTable[] = [];
    for (const shadow of this.shadows) if (await shadow.findSuspects()) differing.push(shadow);
    if (differing.length > 0) await this.repair(differing);
    return this.result;
  }

  private async prepare(): Promise<void> {
    await this.sql.query(
      `insert into event_streams select stream_type, stream_id from event_commits
        where stream_type = any($1) and version = 1 on conflict do nothing`,
      [this.aggregates.map((aggregate) => aggregate.streamType)],
    );
    await this.sql.query(
      `create temporary table replayed (stream_type text collate "C", stream_id text collate "C", version integer,
         primary key (stream_type, stream_id))`,
    );
    for (const shadow of this.shadows) await shadow.create();
  }

  private async repair(differing: ShadowTable[]): Promise<void> {
    const { sql } = this;
    await sql.query('analyze replayed');
    await sql.query('begin');
    // Writers append events before they touch a read model, so this lock waits for current writers and blocks new
    // ones.
    await sql.query('lock table event_commits in share row exclusive mode');
    for (const aggregate of this.aggregates) {
      for await (const group of this.streamsBehind(aggregate)) {
        for (const shadow of differing) await shadow.forget(group.map(({ id }) => nameOf(aggregate, id)));
        await this.addToShadows(aggregate, await this.foldAll(aggregate, group));
      }
    }
    const position = await lastPosition(sql);
    for (const shadow of differing) {
      for await (const changes of shadow.repairs()) {
        await changes.write(sql);
        await writeOutbox(sql, this.model, position, changes);
        this.result.repaired += changes.size;
      }
    }
    await sql.query('commit');
    if (this.result.repaired > 0)
      await sql.query(`analyze ${differing.map(({ table }) => table.name).join()}`);
  }

  /** The streams with commits that the shadows lack, in groups of bounded size. */
  private async *streamsBehind({ streamType }: AnyAggregate): AsyncGenerator<StreamInfo[]> {
    const commitsOfStream = 'from event_commits where stream_type = $1 and stream_id = stream.stream_id';
    const query = `
      select stream_id as id, snapshot is not null as "hasSnapshot",
             (select sum(octet_length(events::text)) ${commitsOfStream}) as bytes
        from event_streams stream left join replayed using (stream_type, stream_id)
       where stream_type = $1 and exists (select ${commitsOfStream} and version = coalesce(replayed.version, 0) + 1)`;
    for await (const page of pagesOf<StreamInfo>(this.sql, query, [streamType])) {
      yield* groupByWeight(page, (stream) => Number(stream.bytes), BYTES_PER_READ);
    }
  }

  private async foldAll(aggregate: AnyAggregate, group: StreamInfo[]): Promise<Folded[]> {
    const ids = group.map(({ id }) => id);
    // A stream that is alone in its group may be of any size.
    if (ids.length === 1) return [{ id: ids[0]!, ...(await foldHistory(this.sql, aggregate, ids[0]!)) }];
    const ranges = ids.map((streamId) => ({ streamId }));
    const commitsById = await readCommits(this.sql, aggregate.streamType, ranges);
    const folded: Folded[] = [];
    for (const id of ids) {
      const commits = commitsById.get(id)!;
      if (looksBack(aggregate, commits)) folded.push({ id, ...(await foldHistory(this.sql, aggregate, id)) });
      else folded.push({ id, state: fold(aggregate, commits), version: commits.at(-1)!.version });
    }
    return folded;
  }

  private async addToShadows(aggregate: AnyAggregate, streams: Folded[]): Promise<void> {
    const rowsByStream = streams.map(({ id, state }) => ({ id, tables: aggregate.rows(state, id) }));
    for (const shadow of this.shadows) {
      await shadow.add(
        rowsByStream.map(({ id, tables }) => [
          nameOf(aggregate, id),
          tables.find(([table]) => table.name === shadow.table.name)?.[1] ?? [],
        ]),
      );
    }
    await this.sql.query(
      `insert into replayed select $1, unnest($2::text[]), unnest($3::int[])
       on conflict (stream_type, stream_id) do update set version = excluded.version`,
      [aggregate.streamType, streams.map(({ id }) => id), streams.map(({ version }) => version)],
    );
  }
}

const nameOf = ({ streamType }: AnyAggregate, id: string) => `${streamType}/${id}`;
