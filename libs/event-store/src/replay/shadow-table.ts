import type { Sql } from '#database';
import type { ReadModelTable, Row } from '../aggregate.js';
import { imageOf, keyOf, RowChanges } from '../row-changes.js';
import { pagesOf } from './cursor.js';

/** A temporary table with the rows that a read model should have, each marked with its stream. */
export class ShadowTable {
  private readonly shadow: string;
  private readonly suspects: string;
  private readonly key: string;
  /** The columns that the aggregates write. Any others in the table are left alone. */
  private columns: readonly string[];

  constructor(
    private readonly sql: Sql,
    readonly table: ReadModelTable,
  ) {
    this.shadow = `shadow_${table.name}`;
    this.suspects = `suspect_${table.name}`;
    this.columns = keyOf(table);
    this.key = this.columns.join();
  }

  async create(): Promise<void> {
    await this.sql.query(
      `create temporary table ${this.shadow} as select ''::text as replayed_from, * from ${this.table.name} limit 0`,
    );
  }

  async add(rowsByStream: [stream: string, rows: Row[]][]): Promise<void> {
    const first = rowsByStream.find(([, rows]) => rows.length > 0)?.[1][0];
    if (!first) return;
    this.columns = Object.keys(first);
    const marked = rowsByStream.flatMap(([stream, rows]) =>
      rows.map((row) => ({ ...row, replayed_from: stream })),
    );
    await this.sql.query(
      `insert into ${this.shadow} select * from json_populate_recordset(null::${this.shadow}, $1)`,
      [JSON.stringify(marked)],
    );
  }

  async forget(streams: string[]): Promise<void> {
    await this.sql.query(`delete from ${this.shadow} where replayed_from = any($1)`, [streams]);
  }

  /**
   * Records the "suspects", the keys at which the table differs from its shadow, and returns whether there are any.
   * All other rows are correct, and concurrent writes keep them so.
   */
  async findSuspects(): Promise<boolean> {
    const { sql, shadow, suspects, key } = this;
    await sql.query(`analyze ${shadow}`);
    await sql.query(
      `create temporary table ${suspects} as select ${key}
         from ${this.table.name} stored full join ${shadow} wanted using (${key}) where ${this.differs}`,
    );
    await sql.query(`analyze ${suspects}`);
    return (await sql.query(`select from ${suspects} limit 1`)).length > 0;
  }

  /** The changes that repair the differing rows, in an order that violates no unique constraint. */
  async *repairs(): AsyncGenerator<RowChanges> {
    const { sql, table, shadow, suspects, key } = this;
    if (table.unique) {
      await sql.query(
        `delete from ${table.name} stored using ${suspects} suspect, ${shadow} wanted, ${shadow} own
          where stored.id = suspect.id and own.id = stored.id and wanted.id <> stored.id
            and wanted.${table.unique.column} = stored.${table.unique.column}`,
      );
    }
    const isIn = (alias: string) => `${alias}.${keyOf(table)[0]} is not null`;
    const rowOf = (alias: string) =>
      `case when ${isIn(alias)} then json_build_object(${this.columns.map((column) => `'${column}', ${alias}.${column}`).join()}) end`;
    const query = `
      select ${rowOf('stored')} as stored, ${rowOf('wanted')} as wanted
        from (select distinct * from ${suspects}) suspect
        left join ${table.name} stored using (${key}) left join ${shadow} wanted using (${key})
       where ${this.differs} order by ${isIn('wanted')}, ${isIn('stored')} desc, ${key}`;

    for await (const page of pagesOf<Record<'stored' | 'wanted', Row | null>>(sql, query)) {
      const image = (side: 'stored' | 'wanted') =>
        imageOf([[table, page.map((pair) => pair[side]).filter((row) => row !== null)]]);
      const changes = new RowChanges();
      changes.add(image('stored'), image('wanted'));
      yield changes;
    }
  }

  /** Compares text, since `json` has no equality and `1.0` must not pass for `1`. */
  private get differs(): string {
    const textOf = (alias: string) =>
      `row(${this.columns.map((column) => `${alias}.${column}`).join()})::text`;
    return `${textOf('stored')} <> ${textOf('wanted')}`;
  }
}
