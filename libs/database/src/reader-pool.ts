import { LRUCache } from 'lru-cache';
import pg from 'pg';
import { asOutage } from './database-errors.js';
import { Database, type DatabaseOptions } from './database.js';

export interface ReadStatement {
  text: string;
  values: unknown[];
  /** False where the best plan depends on the values, or the text is unlikely to come again. */
  isWorthPreparing: boolean;
}

type Connection = pg.PoolClient & { processID?: number };

// Each prepared statement takes memory in the server until its connection closes.
const PREPARED_PER_CONNECTION = 150;

/** Runs callers' reads: read-only, prepared, and given up on a signal, whether they run or wait for a connection. */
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
      parameters: { ...parameters, default_transaction_read_only: 'on' },
    });
  }

  async query<Row>(statement: ReadStatement, signal?: AbortSignal): Promise<Row[]> {
    const rows: Row[] = [];
    await this.stream<Row>(statement, signal, (row) => rows.push(row));
    return rows;
  }

  /** Hands over each row as it arrives, and keeps none. Throws the signal's reason as soon as it aborts. */
  async stream<Row>(
    statement: ReadStatement,
    signal: AbortSignal | undefined,
    take: (row: Row) => void,
  ): Promise<void> {
    signal?.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    let running: Connection | undefined;
    const giveUp = () => {
      reject(signal!.reason);
      if (running) this.cancel(running);
    };
    const run = async () => {
      const connection = await this.readers.pool.connect();
      if (signal?.aborted) return connection.release();
      try {
        await this.send((running = connection), statement, take);
      } finally {
        running = undefined;
        const isFull = (this.prepared.get(connection)?.size ?? 0) > PREPARED_PER_CONNECTION;
        // A cancellation may still be on its way, and must not hit the connection's next statement.
        connection.release(isFull || signal?.aborted);
      }
    };
    signal?.addEventListener('abort', giveUp);
    run().then(resolve, (error) => reject(asOutage(error)));
    try {
      await promise;
    } finally {
      signal?.removeEventListener('abort', giveUp);
    }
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

  private cancel({ processID }: Connection): void {
    // If this fails, the statement's timeout still ends it.
    this.cancellers.query('select pg_cancel_backend($1)', [processID]).catch(() => undefined);
  }
}
