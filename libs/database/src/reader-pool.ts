import { LRUCache } from 'lru-cache';
import pg from 'pg';
import type { Connection } from './connection.js';
import { asOutage } from './database-errors.js';
import { Database, type DatabaseOptions } from './database.js';

export interface ReadStatement {
  text: string;
  values: unknown[];
  /** False where the best plan depends on the values, or the text is unlikely to come again. */
  isWorthPreparing: boolean;
}

// Each prepared statement takes memory in the server until its connection closes.
const PREPARED_PER_CONNECTION = 150;

const CANCEL = `select pg_cancel_backend($1) where extract(epoch from pg_postmaster_start_time())::text = $2`;

/** A pool for callers' queries: read-only, prepared, and cancelled by a signal while they wait or run. */
export class ReaderPool {
  private readonly readers: Database;
  private readonly cancellers: Database;
  private readonly names = new LRUCache<string, string>({
    maxSize: 16_000_000,
    sizeCalculation: (_, text) => text.length,
  });
  private readonly prepared = new WeakMap<Connection, Set<string>>();
  private named = 0;

  constructor({ parameters, ...options }: DatabaseOptions) {
    this.cancellers = new Database({ ...options, poolSize: 1 });
    this.readers = new Database({
      ...options,
      // A smaller share per caller than for writes, since a slow query also occupies a CPU core.
      share: 1 / 2,
      parameters: { ...parameters, default_transaction_read_only: 'on' },
    });
  }

  async query<Row>(statement: ReadStatement, signal?: AbortSignal): Promise<Row[]> {
    const rows: Row[] = [];
    await this.stream<Row>(statement, signal, (row) => rows.push(row));
    return rows;
  }

  /** Hands over each row as it arrives, and keeps none. When the signal aborts, it throws the signal's reason. */
  stream<Row>(statement: ReadStatement, signal: AbortSignal | undefined, take: (row: Row) => void) {
    return this.readers.withConnection(async (connection) => {
      signal?.throwIfAborted();
      let cancelled: Promise<void> | undefined;
      const giveUp = () => void (cancelled = this.cancel(connection));
      signal?.addEventListener('abort', giveUp);
      try {
        await this.send(connection, statement, take);
      } catch (error) {
        signal?.throwIfAborted();
        throw asOutage(error);
      } finally {
        signal?.removeEventListener('abort', giveUp);
        // A cancellation that is still on its way must not hit another statement.
        if (cancelled) await cancelled;
        if ((this.prepared.get(connection)?.size ?? 0) > PREPARED_PER_CONNECTION) void connection.end();
      }
    }, signal);
  }

  async close(): Promise<void> {
    await this.readers.close();
    await this.cancellers.close();
  }

  private send<Row>(
    connection: Connection,
    { text, values, isWorthPreparing }: ReadStatement,
    take: (row: Row) => void,
  ) {
    const name = isWorthPreparing ? this.nameOn(connection, text) : undefined;
    // The driver's promise form would keep every answer alive until the next full garbage collection.
    return new Promise((resolve, reject) => {
      const query = new pg.Query<Row & pg.QueryResultRow>({ name, text, values });
      connection.query(query.on('row', take).on('error', reject).on('end', resolve));
    });
  }

  private nameOn(connection: Connection, text: string): string {
    let name = this.names.get(text);
    if (!name) this.names.set(text, (name = `read${this.named++}`));
    let names = this.prepared.get(connection);
    if (!names) this.prepared.set(connection, (names = new Set()));
    names.add(name);
    return name;
  }

  private async cancel(connection: Connection): Promise<void> {
    const { pid, server } = connection.backend;
    // If this fails, the statement's timeout still ends it.
    await this.cancellers.query(CANCEL, [pid, server]).catch(() => undefined);
    await connection.end();
  }
}
