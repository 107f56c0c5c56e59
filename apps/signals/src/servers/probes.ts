import type { ServerName } from '#contracts';
import { Database, sqlStateOf } from '#database';
import type { Settings } from '#settings';
import { z } from 'zod';
import { elasticsearchCheck } from './elasticsearch-check.js';

/** `check` rejects if the server does not serve. */
export interface Probe {
  server: ServerName;
  check(): Promise<unknown>;
  close?(): Promise<unknown> | void;
}

export async function configuredProbes(settings: Settings): Promise<Probe[]> {
  const { redisUrl, elasticsearchUrl } = settings;
  const databaseUrl = settings.read('ORDNA_DATABASE_URL', z.string().optional());
  return [
    ...(databaseUrl ? [postgresProbe(databaseUrl)] : []),
    ...(redisUrl ? [await redisProbe(redisUrl, settings.namespace)] : []),
    ...(elasticsearchUrl ? [{ server: 'elasticsearch' as const, check: elasticsearchCheck(settings) }] : []),
  ];
}

function postgresProbe(url: string): Probe {
  const database = new Database({ url, applicationName: 'ordna-signals', poolSize: 1 });
  const write = `insert into write_probe values (true, now()) on conflict (singleton) do update set written_at = now()`;
  const check = () =>
    database.query(write).catch((error: unknown) => {
      // A new database has no tables until the first service has migrated it.
      if (sqlStateOf(error) !== '42P01') throw error;
    });
  return { server: 'postgresql', check, close: () => database.close() };
}

async function redisProbe(url: string, namespace: string): Promise<Probe> {
  const { tryRedis } = await import('#queue');
  return { server: 'redis', check: () => tryRedis(url, namespace) };
}
