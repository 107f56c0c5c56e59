import { ApiError } from '#contracts';
import { retry, Semaphore, ThrottledWarnings } from '#waiting';
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import type { Logger } from 'pino';
import { ConnectFailure } from './connect-failure.js';
import { Connection, type ConnectionOptions } from './connection.js';
import { asOutage } from './database-errors.js';
import { migrate } from './migrate.js';
import { checkDatabase } from './requirements.js';
import type { Sql } from './sql.js';

export interface DatabaseOptions extends ConnectionOptions {
  poolSize?: number;
}

const CONNECTION_WAIT = {
  ms: 20_000,
  error: () => new ApiError('OVERLOADED', 'The request waited too long for a connection to the database'),
};

/** A pool of connections. No caller holds more than half of them. */
export class Database implements Sql {
  private readonly pool: pg.Pool;
  private readonly places: Semaphore;

  constructor(readonly options: DatabaseOptions) {
    const { poolSize = 8 } = options;
    this.pool = openPool({ ...options, max: poolSize });
    this.places = new Semaphore(poolSize, { share: Math.ceil(poolSize / 2), patience: CONNECTION_WAIT });
  }

  /** Waits for PostgreSQL to come up, checks that it suits Ordna, and brings the schema up to date. */
  static async open(options: DatabaseOptions, log: Logger): Promise<Database> {
    const database = new Database(options);
    const warnings = new ThrottledWarnings(log);
    const mayPass = (error: unknown) =>
      error instanceof ConnectFailure ? !error.isMisconfiguration : asOutage(error) instanceof ApiError;
    const explain = (error: unknown) => {
      const { message, cause } = error as Error;
      const reason = error instanceof ConnectFailure ? error.reason : message;
      warnings.warn({ cause: (cause as Error | undefined)?.message }, `Waiting for PostgreSQL: ${reason}`);
    };
    try {
      await retry({ when: mayPass, onFailure: explain }, async () => {
        await checkDatabase(options);
        await migrate(database);
      });
    } catch (error) {
      await database.close();
      throw error;
    }
    return database;
  }

  /** Whether a statement would have to wait for a connection. */
  get isBusy(): boolean {
    return this.places.isFull;
  }

  query<Row = Record<string, unknown>>(text: string, values?: readonly unknown[]): Promise<Row[]> {
    return this.withConnection((connection) => sqlOn(connection).query<Row>(text, values));
  }

  /** `mode` follows BEGIN, as in `isolation level repeatable read read only`. */
  transaction<Result>(work: (sql: Sql) => Promise<Result>, mode = ''): Promise<Result> {
    return this.withConnection(async (connection) => {
      const sql = sqlOn(connection);
      await sql.query(`begin ${mode}`);
      try {
        const result = await work(sql);
        await sql.query('commit');
        return result;
      } catch (error) {
        await sql.query('rollback').catch(() => undefined);
        throw error;
      }
    });
  }

  /** `signal` ends only the wait for the connection. */
  withConnection<Result>(
    work: (connection: Connection) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    return this.places.run(async () => {
      const connection = await this.pool.connect().catch(throwAsOutage);
      try {
        return await work(connection as pg.Client as Connection);
      } finally {
        connection.release();
      }
    }, signal);
  }

  /** Thirty-two random bytes that all replicas share, made on first use. */
  async secret(name: string): Promise<Buffer> {
    await this.query('insert into instance_secrets values ($1, $2) on conflict do nothing', [
      name,
      randomBytes(32),
    ]);
    const [row] = await this.query<{ value: Buffer }>('select value from instance_secrets where name = $1', [
      name,
    ]);
    return row!.value;
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }
}

/** The driver's pool, filled with our connections. A library that wants a `pg.Pool` gets one of these. */
export function openPool(options: ConnectionOptions & pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool({ ...options, Client: Connection, idleTimeoutMillis: 60_000 });
  // The pool has already replaced the idle connection that this is about.
  return pool.on('error', () => undefined);
}

export function sqlOn(connection: Connection): Sql {
  return {
    query: async <Row>(text: string, values?: readonly unknown[]) =>
      (await connection.query(text, values as unknown[] | undefined).catch(throwAsOutage)).rows as Row[],
  };
}

function throwAsOutage(error: unknown): never {
  throw asOutage(error);
}
