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
  /** The part of the pool that one caller may hold. Writes mostly wait for the disk, so by default it is large. */
  share?: number;
}

const IDLE_MS = 60_000;
/** Behind a pooler, connections are scarce and cheap to reopen, so idle ones are closed sooner. */
const POOLED_IDLE_MS = 1000;

const CONNECTION_WAIT = {
  ms: 20_000,
  error: () => new ApiError('OVERLOADED', 'The request waited too long for a connection to the database'),
};

/** A pool of connections. No caller holds more than a share of them. */
export class Database implements Sql {
  private readonly pool: pg.Pool;
  private readonly slots: Semaphore;

  constructor(readonly options: DatabaseOptions) {
    const { poolSize = 8, share = 3 / 4 } = options;
    this.pool = openPool({ ...options, max: poolSize });
    const perCaller = Math.max(1, Math.floor(poolSize * share));
    this.slots = new Semaphore(poolSize, { share: perCaller, patience: CONNECTION_WAIT });
  }

  /** Waits for PostgreSQL to come up, checks that it suits Ordna, and brings the schema up to date. */
  static async open(options: DatabaseOptions, log: Logger): Promise<Database> {
    const database = new Database(options);
    const warnings = new ThrottledWarnings(log);
    const isTemporary = (error: unknown) =>
      error instanceof ConnectFailure ? !error.isMisconfiguration : asOutage(error) instanceof ApiError;
    const explain = (error: unknown) => {
      const { message, cause } = error as Error;
      const reason = error instanceof ConnectFailure ? error.reason : message;
      warnings.warn({ cause: (cause as Error | undefined)?.message }, `Waiting for PostgreSQL: ${reason}`);
    };
    try {
      await retry({ when: isTemporary, onFailure: explain }, async () => {
        await checkDatabase(options);
        await database.transaction((sql) => migrate(sql, options));
      });
    } catch (error) {
      await database.close();
      throw error;
    }
    return database;
  }

  /** Whether a statement would have to wait for a connection. */
  get isBusy(): boolean {
    return this.slots.isFull;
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
    return this.slots.run(async () => {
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

interface PoolOptions extends ConnectionOptions {
  max: number;
  /** The pool awaits this before it lends a new connection. */
  onConnect?(connection: pg.ClientBase): Promise<void>;
}

/** The driver's pool, filled with our connections. A library that wants a `pg.Pool` gets one of these. */
export function openPool(options: PoolOptions): pg.Pool {
  const pool = new pg.Pool({ ...(options as pg.PoolConfig), Client: Connection, idleTimeoutMillis: IDLE_MS });
  pool.on('connect', (connection) => {
    if ((connection as pg.Client as Connection).isBehindPooler)
      pool.options.idleTimeoutMillis = POOLED_IDLE_MS;
  });
  // An `error` event is about an idle connection, which the pool has already discarded.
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
