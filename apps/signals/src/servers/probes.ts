import type { ServerName } from '#contracts';
import type { Settings } from '#settings';
import pg from 'pg';
import { z } from 'zod';
import { elasticsearchProbe } from './elasticsearch-probe.js';

/** `check` rejects if the server does not serve. */
export interface Probe {
  server: ServerName;
  check(): Promise<unknown>;
  close?(): Promise<unknown> | void;
}

const TIMEOUT_MS = 3000;

export async function configuredProbes(settings: Settings): Promise<Probe[]> {
  const { redisUrl, elasticsearchUrl } = settings;
  const databaseUrl = settings.read('ORDNA_DATABASE_URL', z.string().optional());
  return [
    ...(databaseUrl ? [postgresProbe(databaseUrl)] : []),
    ...(redisUrl ? [await redisProbe(redisUrl)] : []),
    ...(elasticsearchUrl ? [elasticsearchProbe(settings)] : []),
  ];
}

function postgresProbe(connectionString: string): Probe {
  const pool = new pg.Pool({
    connectionString,
    application_name: 'ordna-signals',
    max: 1,
    connectionTimeoutMillis: TIMEOUT_MS,
    query_timeout: TIMEOUT_MS,
  });
  pool.on('error', () => undefined);
  return { server: 'postgresql', check: () => pool.query('select 1'), close: () => pool.end() };
}

async function redisProbe(url: string): Promise<Probe> {
  const { Redis } = await import('ioredis');
  const redis = new Redis(url, {
    commandTimeout: TIMEOUT_MS,
    maxRetriesPerRequest: 0,
    retryStrategy: () => 500,
  });
  let lastError: unknown;
  redis.on('error', (error) => (lastError = error)).on('ready', () => (lastError = undefined));
  return {
    server: 'redis',
    check: () =>
      redis.ping().catch((error: unknown) => {
        throw lastError ?? error;
      }),
    close: () => redis.disconnect(),
  };
}
