import { Bus } from '#bus';
import { declarationOf, iamOperations, NODE_NAMES, SERVICE_NAMES, type ServiceName } from '#contracts';
import type { Sql } from '#database';
import { DECLARED_INDEX_PREFIX } from '#graph-model';
import { freePort, serviceProcess } from '#processes';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestServers } from './test-servers.js';
import { createStore, silentLog } from './test-store.js';
import { tearDown, TestSystem, type Credentials, type Host } from './test-system.js';
import { waitFor } from './wait-for.js';

export interface OrdnaOptions {
  env?: Record<string, string>;
  /** Every replica after the first has a process of its own. With 0, the service is left out. */
  replicas?: Partial<Record<ServiceName, number>>;
  /** Services that get their own process, so that a test can stop them. The rest share one, which starts faster. */
  separate?: ServiceName[] | 'all';
  /** From `startServers`. They replace the shared servers of their kinds. */
  servers?: Pick<TestServers, 'urls'>;
  /** An empty database, in place of one that is made for the test. */
  databaseUrl?: string;
  /** Starts on this SQL dump of a store, which has this owner, in place of a fresh store. */
  restore?: { dump: string; owner: Credentials };
}

/** Starts the services from `dist/` on a fresh store, and creates its owner. */
export async function startOrdna(options: OrdnaOptions = {}): Promise<TestSystem> {
  const store = await createStore(options.servers, options.restore?.dump, options.databaseUrl);
  const dataDir = await mkdtemp(join(tmpdir(), 'ordna-test-'));
  const layout = await Promise.all(
    layOut(options).map(async (services) => ({
      services,
      port: services.includes('gateway') ? String(await freePort()) : '',
    })),
  );
  const environment = {
    ...store.environment,
    ORDNA_DATA_DIR: dataDir,
    ORDNA_PUBLIC_URL: urlOf(layout.find(({ port }) => port)?.port) ?? '',
    ...options.env,
  };
  const hosts: Host[] = layout.map(({ services, port }, index) => {
    const env = { ...environmentWithoutOrdna(), ...environment, ORDNA_PORT: port };
    return {
      services,
      env,
      url: urlOf(port),
      process: serviceProcess(`host-${index}`, services, dataDir, env),
    };
  });

  const bus = await Bus.connect('test', store.settings, silentLog);
  try {
    await Promise.all(hosts.map((host) => host.process.start()));
    const credentials = options.restore?.owner ?? (await bus.call(iamOperations.createFirstOwner, {}));
    if (!credentials) throw new Error('A fresh store already has an owner');
    if (options.replicas?.['search-indexer'] !== 0) await indexesExist(store.database);
    return new TestSystem(hosts, store, environment, credentials, bus, dataDir);
  } catch (error) {
    await tearDown(hosts, store, bus, dataDir);
    throw error;
  }
}

/** A cold engine may take longer to create its indexes than a search waits, and a test's lock could block a declared one. */
async function indexesExist(sql: Sql): Promise<void> {
  const declared = NODE_NAMES.flatMap((name) => declarationOf(name).indexes ?? []).length;
  const allExist = `
    select from search_generations having bool_and(state = 'live')
    and (select count(*) from pg_index where indisvalid and indexrelid::regclass::text ^@ $1) = $2`;
  await waitFor(
    async () => (await sql.query(allExist, [DECLARED_INDEX_PREFIX, declared])).length > 0,
    90_000,
  );
}

/** Keeps the developer's own settings away from a process under test. */
export function environmentWithoutOrdna(): NodeJS.ProcessEnv {
  const isKept = (name: string) => name === 'ORDNA_CACHE_DIR' || !/^(ORDNA_|NODE_OPTIONS$)/.test(name);
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => isKept(name)));
}

function layOut({ replicas = {}, separate = [] }: OrdnaOptions): ServiceName[][] {
  const shared: ServiceName[] = [];
  const alone: ServiceName[][] = [];
  for (const name of SERVICE_NAMES) {
    for (let replica = 0; replica < (replicas[name] ?? 1); replica++) {
      if (replica > 0 || separate === 'all' || separate.includes(name)) alone.push([name]);
      else shared.push(name);
    }
  }
  return shared.length > 0 ? [shared, ...alone] : alone;
}

function urlOf(port: string | undefined): string | undefined {
  return port ? `http://127.0.0.1:${port}` : undefined;
}
