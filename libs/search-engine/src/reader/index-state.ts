import type { Sql } from '#database';
import { SharedRounds } from '#waiting';
import { GENERATIONS_SQL, type Generation } from '../generation.js';

export interface IndexState {
  generations: Generation[];
  /** Every write that had been answered when this was read, up to this position, is searchable. */
  position: bigint;
}

// Positions commit out of order, so the result is no lasting high-water mark. It is valid only for positions that
// were known before the statement began.
const READ = `
  select ${GENERATIONS_SQL} as generations,
         coalesce((select min(position) - 1 from pending_changes),
                  pg_sequence_last_value(pg_get_serial_sequence('event_commits', 'position')), 0) as position`;

const RECENT_MS = 1000;

/** Reads the indexes' progress. Concurrent searches share one statement. */
export class IndexStateSource {
  private last?: { state: IndexState; readAt: number };
  private readonly reads = new SharedRounds<void, IndexState>(() => this.read());

  constructor(private readonly sql: Sql) {}

  /** A state up to a second old, which is enough for a search that names no position. */
  async recent(): Promise<IndexState> {
    return this.last && performance.now() - this.last.readAt < RECENT_MS ? this.last.state : this.current();
  }

  /** From a statement that starts after this call. */
  current(): Promise<IndexState> {
    return this.reads.join();
  }

  private async read(): Promise<IndexState> {
    const readAt = performance.now();
    const [row] = await this.sql.query<{ generations: Generation[]; position: string }>(READ);
    const state = { generations: row!.generations, position: BigInt(row!.position) };
    this.last = { state, readAt };
    return state;
  }
}
