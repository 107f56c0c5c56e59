import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import pg from 'pg';
import type { Logger } from 'pino';
import { columnTypes } from './column-types.js';
import { asOutage } from './database-errors.js';
import { migrate } from './migrate.js';
import { withServerSettings, type ServerSettings } from './server-settings.js';
import type { Sql } from './sql.js';

export interface DatabaseOptions {
  url: string;
  applicationName: string;
  poolSize?: number;
  parameters?: ServerSettings;
}

export class Database implements Sql {
  readonly pool: pg.Pool;
  /** For a connection outside the pool, such as one that listens or builds an index. */
  readonly clientConfig: pg.ClientConfig;

  constructor({ url, applicationName, poolSize = 8, parameters }: DatabaseOptions) {
    // Just-in-time compilation costs more than our short statements take to run.
    const serverSettings = { TimeZone: 'UTC', DateStyle: 'ISO', jit: 'off', ...parameters };
    this.clientConfig = {
      ...withServerSettings(url, serverSettings),
      application_name: applicationName,
      types: columnTypes,
      keepAlive: true,
      connectionTimeoutMillis: 20_000,
    };
    this.pool = new pg.Pool({ ...this.clientConfig, max: poolSize, idleTimeoutMillis: 60_000 });
    // A broken connection also fails its query. Without a listener, it would end the process.
    this.pool.on('error', () => undefined);
    this.pool.on('connect', (client) => client.on('error', () => undefined));
  }

  /** Waits for PostgreSQL to come up, and brings the schema up to date. */
  static async open(options: DatabaseOptions, log: Logger): Promise<Database> {
    const database = new Database(options);
    for (let attempt = 0; ; attempt++) {
      try {
        await migrate(database, options.url);
        return database;
      } catch (error) {
        if ((asOutage(error) as { code?: string }).code !== 'DATABASE_UNAVAILABLE') throw error;
        if (attempt % 40 === 0) log.warn('Waiting for PostgreSQL');
        await setTimeout(250);
      }
    }
  }

  query<Row = Record<string, unknown>>(text: string, values?: readonly unknown[]): Promise<Row[]> {
    return run<Row>(this.pool, text, values);
  }

  /** `mode` follows BEGIN, as in `isolation level repeatable read read only`. */
  transaction<Result>(
    work: (sql: Sql, client: pg.PoolClient) => Promise<Result>,
    mode = '',
  ): Promise<Result> {
    return this.withConnection(async (sql, client) => {
      await sql.query(`begin ${mode}`);
      try {
        const result = await work(sql, client);
        await sql.query('commit');
        return result;
      } catch (error) {
        await sql.query('rollback').catch(() => undefined);
        throw error;
      }
    });
  }

  async withConnection<Result>(work: (sql: Sql, client: pg.PoolClient) => Promise<Result>): Promise<Result> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw asOutage(error);
    });
    try {
      return await work({ query: (text, values) => run(client, text, values) }, client);
    } finally {
      client.release();
    }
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

async function run<Row>(
  on: pg.Pool | pg.PoolClient,
  text: string,
  values?: readonly unknown[],
): Promise<Row[]> {
  try {
    return (await on.query(text, values as unknown[] | undefined)).rows as Row[];
  } catch (error) {
    throw asOutage(error);
  }
}
