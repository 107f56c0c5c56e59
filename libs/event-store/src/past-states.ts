import type { Sql } from '#database';

const CHARACTERS_IN_MEMORY = 2 * 1024 * 1024;

/**
 * Keeps, as JSON, the states that later events of one stream look back to. There can be thousands of any
 * size, so those that do not fit in memory go to a temporary table.
 */
export class PastStates {
  private readonly usesLeft = new Map<number, number>();
  private readonly inMemory = new Map<number, string>();
  private characters = 0;
  private hasTable = false;

  constructor(private readonly sql: Sql) {}

  /** Call it once for each `take` to come. */
  expect(version: number): void {
    this.usesLeft.set(version, (this.usesLeft.get(version) ?? 0) + 1);
  }

  isExpected(version: number): boolean {
    return this.usesLeft.has(version);
  }

  async keep(version: number, json: string): Promise<void> {
    if (this.characters + json.length <= CHARACTERS_IN_MEMORY) {
      this.inMemory.set(version, json);
      this.characters += json.length;
      return;
    }
    if (!this.hasTable) {
      // Emptied rather than dropped, since a transaction keeps a lock on every table that it has made.
      await this.sql.query(
        `create temporary table if not exists past_states (version integer primary key, state text not null);
         truncate pg_temp.past_states`,
      );
      this.hasTable = true;
    }
    await this.sql.query('insert into pg_temp.past_states values ($1, $2)', [version, json]);
  }

  async take(version: number): Promise<string> {
    const usesLeft = this.usesLeft.get(version)! - 1;
    this.usesLeft.set(version, usesLeft);
    const json = this.inMemory.get(version);
    if (json === undefined) {
      const [row] = await this.sql.query<{ state: string }>(
        'select state from pg_temp.past_states where version = $1',
        [version],
      );
      return row!.state;
    }
    if (usesLeft === 0) {
      this.inMemory.delete(version);
      this.characters -= json.length;
    }
    return json;
  }

  async discard(): Promise<void> {
    if (this.hasTable) await this.sql.query('truncate pg_temp.past_states');
  }
}
