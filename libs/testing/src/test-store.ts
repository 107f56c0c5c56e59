import { Database } from '#database';
import { Settings } from '#settings';
import { randomBytes } from 'node:crypto';
import { pino } from 'pino';
import { sharedServers, type ServerUrls, type TestServers } from './test-servers.js';

export interface TestStore {
  /** The ORDNA_ variables that lead a service to this store. */
  environment: Record<string, string>;
  settings: Settings;
  database: Database;
  /** Closes the connections. The data is deleted when the servers stop. */
  close(): Promise<void>;
}

export const silentLog = pino({ level: 'silent' });

/**
 * A database and a namespace of the caller's own, with no services. `servers` replace the shared ones. A `dump`
 * is SQL that is run in the empty database before it is migrated.
 */
export async function createStore(
  servers?: Pick<TestServers, 'urls'>,
  dump?: string,
  givenUrl?: string,
): Promise<TestStore> {
  const own = servers?.urls ?? {};
  const urls = { ...(own.databaseUrl && own.natsUrl ? {} : sharedServers()), ...own } as ServerUrls;
  const namespace = `t${randomBytes(6).toString('hex')}`;
  const databaseUrl = givenUrl ?? new URL(`/${namespace}`, urls.databaseUrl).href;
  if (!givenUrl)
    await administer(urls.databaseUrl, `create database ${namespace} template template${dump ? 0 : 1}`);
  if (dump) await administer(databaseUrl, dump);

  const environment = {
    ORDNA_NAMESPACE: namespace,
    ORDNA_DATABASE_URL: databaseUrl,
    ORDNA_NATS_URL: urls.natsUrl,
    ORDNA_REDIS_URL: urls.redisUrl ?? '',
    ORDNA_ELASTICSEARCH_URL: urls.elasticsearchUrl ?? '',
  };
  const database = await Database.open({ url: databaseUrl, applicationName: 'ordna-test' }, silentLog);
  return { environment, settings: new Settings(environment), database, close: () => database.close() };
}

/** New databases are copies of `template1`, so migrating it once spares each test the work. */
export async function migrateTemplate(serverUrl: string): Promise<void> {
  const url = new URL('/template1', serverUrl).href;
  await (await Database.open({ url, applicationName: 'ordna-test' }, silentLog)).close();
}

async function administer(url: string, statement: string): Promise<void> {
  const database = new Database({ url, applicationName: 'ordna-test' });
  await database.query(statement).finally(() => database.close());
}
