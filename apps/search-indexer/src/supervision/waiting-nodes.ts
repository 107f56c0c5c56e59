import type { Sql } from '#database';

/** Counting reads every waiting change, so it rests this many times as long as it took. */
const REST_FACTOR = 20;

/** How many rows of each table the changes that are not searchable yet have written. */
export class WaitingNodes {
  private counts = new Map<string, number>();
  private dueAt = 0;

  constructor(private readonly sql: Sql) {}

  async count(): Promise<ReadonlyMap<string, number>> {
    const start = performance.now();
    if (start < this.dueAt) return this.counts;
    const rows = await this.sql.query<{ name: string; count: number }>(
      `select change."table" as name, sum(json_array_length(change.ids))::int as count
       from pending_changes, json_to_recordset(changes) change ("table" text, ids json) group by 1`,
    );
    this.dueAt = start + (performance.now() - start) * REST_FACTOR;
    return (this.counts = new Map(rows.map(({ name, count }) => [name, count])));
  }
}
