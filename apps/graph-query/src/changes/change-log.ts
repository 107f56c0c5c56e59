import type { ChangeEvent } from '#changes';
import { Database } from '#database';
import { BackgroundLoop, ServiceContext } from '#service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';

/**
 * The newest numbered row of the log. If a row with this sequence and time is still there, so is every change that was
 * numbered before it: the store has not gone back in time.
 */
export interface Head {
  sequence: number;
  stamp: string;
}

/** SQL for the `Head` of the log or of some of its rows, as JSON. */
export const headSql = (rows = 'change_log') => `(
  select json_build_object('sequence', sequence, 'stamp', extract(epoch from numbered_at)::text)
    from ${rows} where sequence is not null order by sequence desc limit 1)`;

/** SQL for whether the log still has a `Head`, given SQL for its two values. */
export const hasHeadSql = (sequence: string, stamp: string) =>
  `exists (select from change_log where sequence = ${sequence} and extract(epoch from numbered_at) = ${stamp})`;

export interface Numbering {
  events: (ChangeEvent & { size: number })[];
  hasMore: boolean;
  head: number;
}

const NODES_PER_NUMBERING = 20_000;
const PRUNE_MS = 60_000;
const ROWS_PER_PRUNING = 200;

// The newest expired row stays, since the cursor of a reader that is up to date may point at it.
const PRUNE = `
  with oldest as (
    select id, sequence, numbered_at from change_log where sequence is not null order by sequence limit ${ROWS_PER_PRUNING}
  ), expired as (
    select id from oldest
     where sequence < (select max(sequence) from oldest where numbered_at < now() - $1::float8 * interval '1 day')
  ), images as (
    delete from former_rows where change_id = any(array(select id from expired))
  )
  delete from change_log where id = any(array(select id from expired)) returning id`;

/** The table `change_log`, which keeps changes in the order in which they were found committed, until they expire. */
@Injectable()
export class ChangeLog extends BackgroundLoop {
  private readonly retentionDays: number;
  private securedStamp?: string;

  constructor(
    private readonly database: Database,
    { settings, log }: ServiceContext,
  ) {
    const days = settings.read(
      'ORDNA_CHANGE_RETENTION_DAYS',
      z.coerce.number().positive().max(36_500).default(30),
    );
    super(
      { name: 'Removing expired changes', intervalMs: Math.min(PRUNE_MS, Math.max(500, days * 864e5)) },
      log,
    );
    this.retentionDays = days;
  }

  /** Gives sequences to the oldest committed changes that have none. */
  async number(): Promise<Numbering> {
    const [row] = await this.database.query<{
      numbered: Numbering['events'] | null;
      has_more: boolean;
      head: string;
    }>(`select * from ordna_number_changes(${NODES_PER_NUMBERING})`);
    return { events: row!.numbered ?? [], hasMore: row!.has_more, head: Number(row!.head) };
  }

  async head(): Promise<Head> {
    return (await this.database.query<{ head: Head }>(`select ${headSql()} as head`))[0]!.head;
  }

  async has({ sequence, stamp }: Head): Promise<boolean> {
    return (
      (await this.database.query(`select where ${hasHeadSql('$1', '$2')}`, [sequence, stamp])).length > 0
    );
  }

  /** Numbering does not wait for the disk. This does, so that a crash cannot take back what a cursor refers to. */
  async secure({ sequence, stamp }: Head): Promise<void> {
    if (stamp === this.securedStamp) return;
    await this.database.query('select from change_log where sequence = $1 for key share', [sequence]);
    this.securedStamp = stamp;
  }

  protected async round(): Promise<void> {
    const pruned = await this.database.query(PRUNE, [this.retentionDays]);
    if (pruned.length === ROWS_PER_PRUNING - 1) this.loop.wake();
  }
}
