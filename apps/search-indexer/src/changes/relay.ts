import { Database, withOwnConnection, type Sql } from '#database';
import { CHANGES_CHANNEL } from '#event-store';
import { BackgroundLoop, LOG, type Logger } from '#service';
import { Wakeup } from '#waiting';
import { Inject, Injectable } from '@nestjs/common';
import { setTimeout } from 'node:timers/promises';
import { ChangeStream } from './change-stream.js';

const IDS_PER_NOTICE = 200;
const ROWS_PER_ROUND = 1000;
const POLL_MS = 500;
/** Under a stream of writes, this pause lets one notice cover many of them. */
const PAUSE_MS = 5;

const UNPUBLISHED = 'published_at is null order by id';
/** The wait before a row is announced again. It doubles with each rejection after the fifth, up to 32 s. */
const REPEAT_AFTER = `interval '2 seconds' * (1 << least(greatest(rejections - 5, 0), 4))`;
// Rows in progress are locked, so this finds only those whose notice was lost, failed or is still queued. The oldest
// announcement goes first, or rows that keep failing would crowd out all later ones.
const OVERDUE = `published_at < now() - ${REPEAT_AFTER} order by published_at, id`;

/**
 * Announces the rows of the outbox, `pending_changes`, on JetStream, and repeats that until they are indexed. It
 * keeps no checkpoint, so commit order does not matter and no open transaction holds it up.
 */
@Injectable()
export class Relay extends BackgroundLoop {
  private readonly commits = new Wakeup();

  constructor(
    private readonly database: Database,
    private readonly stream: ChangeStream,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Relaying changes', intervalMs: POLL_MS }, log);
    this.stopping.addEventListener('abort', () => this.commits.notify());
  }

  protected round(): Promise<void> {
    return withOwnConnection(this.database, this.stopping, (sql, connection) => {
      connection.on('notification', () => this.commits.notify());
      return this.relay(sql);
    });
  }

  /** Runs until a statement or a publish fails. Shutdown ends it by closing the connection. */
  private async relay(sql: Sql): Promise<void> {
    await sql.query(`set synchronous_commit = off; listen ${CHANGES_CHANNEL}`);
    for (let overdueCheckAt = 0; ;) {
      const seen = this.commits.count;
      const published = await this.publish(sql, { isRepeat: false });
      if (performance.now() >= overdueCheckAt) {
        overdueCheckAt = performance.now() + POLL_MS;
        await this.publish(sql, { isRepeat: true });
      }
      if (published > 0) await setTimeout(PAUSE_MS);
      if (published < ROWS_PER_ROUND) await this.commits.waitAfter(seen, POLL_MS);
    }
  }

  private async publish(sql: Sql, { isRepeat }: { isRepeat: boolean }): Promise<number> {
    const choice = isRepeat ? OVERDUE : UNPUBLISHED;
    const rows = await sql.query<{ id: string }>(
      `with due as materialized (
         select id from pending_changes where ${choice} limit ${ROWS_PER_ROUND} for update skip locked
       )
       update pending_changes set published_at = now() where id in (select id from due) returning id`,
    );
    for (let start = 0; start < rows.length; start += IDS_PER_NOTICE) {
      const ids = rows.slice(start, start + IDS_PER_NOTICE).map(({ id }) => id);
      await this.stream.publish({ ids, isRepeat });
    }
    return rows.length;
  }
}
