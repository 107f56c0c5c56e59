import type { ServerName } from '#contracts';
import { Database, sqlStateOf } from '#database';
import type { Settings } from '#settings';
import { z } from 'zod';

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
    ...(redisUrl ? [await redisProbe(redisUrl, settings.namespace)] : []),
    ...(elasticsearchUrl ? [elasticsearchProbe(elasticsearchUrl)] : []),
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

/** One node that answers is enough. */
function elasticsearchProbe(urls: string): Probe {
  const check = () => Promise.any(urls.split(',').map((url) => checkNode(new URL(url.trim()))));
  return { server: 'elasticsearch', check };
}

async function checkNode({ origin, pathname, username, password }: URL): Promise<void> {
  const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
  const response = await fetch(`${origin}${pathname.replace(/\/$/, '')}/_cluster/health`, {
    headers: username ? { authorization: `Basic ${credentials}` } : {},
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`it answers with the status ${response.status}`);
}
