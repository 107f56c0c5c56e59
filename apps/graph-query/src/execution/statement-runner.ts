import { limitExceeded } from '#contracts';
import { asOutage, Database, QUERY_CANCELED, sqlStateOf } from '#database';
import { Settings, type Limits } from '#settings';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { randomUUID } from 'node:crypto';
import pg, { type PoolClient } from 'pg';
import { z } from 'zod';
import type { Statement } from '../sql/compile-statement.js';

const PROGRAM_LIMIT_EXCEEDED = '54000';
// Each prepared statement takes memory in the server until its connection closes.
const PREPARED_PER_CONNECTION = 150;

/** Runs readers' statements on a pool of their own: read-only, timed, prepared, and cancelled on hang-up. */
@Injectable()
export class StatementRunner implements OnApplicationShutdown {
  private readonly readers: Database;
  private readonly cancellers: Database;
  private readonly names = new LRUCache<string, string>({
    maxSize: 16_000_000,
    sizeCalculation: (_, text) => text.length,
  });
  private readonly prepared = new WeakMap<PoolClient, Set<string>>();
  private named = 0;

  constructor(private readonly settings: Settings) {
    const url = settings.read('ORDNA_QUERY_DATABASE_URL', z.string().optional()) ?? settings.databaseUrl;
    const applicationName = 'ordna-graph-query';
    this.cancellers = new Database({ url, applicationName, poolSize: 1 });
    this.readers = new Database({
      url,
      applicationName,
      poolSize: settings.databasePoolSize,
      parameters: {
        statement_timeout: settings.limits.queryMs,
        default_transaction_read_only: 'on',
        'ordna.replica': randomUUID(),
      },
    });
  }

  async run<Row>(statement: Omit<Statement, 'fillers'>, signal: AbortSignal): Promise<Row[]> {
    const rows: Row[] = [];
    await this.stream<Row>(statement, signal, (row) => rows.push(row));
    return rows;
  }

  /** Hands over each row as it arrives, and keeps none. */
  async stream<Row>(
    statement: Omit<Statement, 'fillers'>,
    signal: AbortSignal,
    take: (row: Row) => void,
  ): Promise<void> {
    const { text, values } = statement;
    const client = await this.readers.pool.connect().catch((error: unknown) => {
      throw asOutage(error);
    });
    const cancel = () => this.cancel(client);
    let mustClose = false;
    try {
      signal.throwIfAborted();
      signal.addEventListener('abort', cancel);
      const name = statement.isWorthPreparing ? this.nameOf(text) : undefined;
      mustClose = name !== undefined && this.notePrepared(client, name) > PREPARED_PER_CONNECTION;
      // The driver's promise form would keep every answer alive until the next full garbage collection.
      await new Promise((resolve, reject) => {
        const query = new pg.Query<Row & pg.QueryResultRow>({ name, text, values });
        client.query(query.on('row', take).on('error', reject).on('end', resolve));
      });
    } catch (error) {
      signal.throwIfAborted();
      throw this.explain(error);
    } finally {
      signal.removeEventListener('abort', cancel);
      // A cancellation may still be on its way, and must not hit the connection's next statement.
      client.release(mustClose || signal.aborted);
    }
  }

  async onApplicationShutdown(): Promise<void> {
    await this.readers.close();
    await this.cancellers.close();
  }

  private nameOf(text: string): string {
    let name = this.names.get(text);
    if (!name) this.names.set(text, (name = `graph${this.named++}`));
    return name;
  }

  private notePrepared(client: PoolClient, name: string): number {
    let names = this.prepared.get(client);
    if (!names) this.prepared.set(client, (names = new Set()));
    return names.add(name).size;
  }

  private cancel(client: PoolClient & { processID?: number }): void {
    // If this fails, the statement's timeout still ends it.
    this.cancellers.query('select pg_cancel_backend($1)', [client.processID]).catch(() => undefined);
  }

  private explain(error: unknown): unknown {
    const { limits } = this.settings;
    const state = sqlStateOf(error);
    if (state === QUERY_CANCELED) return queryTooSlow(limits);
    if (state === PROGRAM_LIMIT_EXCEEDED) return answerTooLarge(this.settings);
    return asOutage(error);
  }
}

export function queryTooSlow(limits: Limits): Error {
  return limitExceeded('queryMs', limits, "The query's time in milliseconds");
}

export function answerTooLarge({ limits }: Pick<Settings, 'limits'>): Error {
  return limitExceeded('responseBytes', limits, 'The size of the answer in bytes');
}
