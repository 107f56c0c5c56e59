import type { ServiceName } from '#contracts';
import { Settings } from '#settings';
import {
  peakMegabytesOf,
  startOrdna,
  startServers,
  waitFor,
  type TestServers,
  type TestSystem,
} from '#testing';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export type EngineName = 'postgres' | 'elasticsearch';

const AS_IN_USE = { isDisposable: false };
const LONGEST_WAIT_MS = 3_600_000;

function serversFor(engine: EngineName): Promise<TestServers> {
  return startServers(engine === 'elasticsearch' ? { redis: true, elasticsearch: true } : {}, AS_IN_USE);
}

/** Ordna as `ordna up` runs it: a process for each service, and a PostgreSQL that syncs its commits. */
export class Installation {
  private constructor(
    readonly ordna: TestSystem,
    readonly folder: string,
    private readonly servers: TestServers,
    private engineServers: TestServers,
  ) {}

  static async start(engine: EngineName): Promise<Installation> {
    const folder = await mkdtemp(join(tmpdir(), 'ordna-bench-'));
    const servers = await startServers({ postgres: true, nats: true }, AS_IN_USE);
    const engineServers = await serversFor(engine);
    const urls = { ...servers.urls, ...engineServers.urls };
    return new Installation(
      await startOrdna({ servers: { urls }, separate: 'all' }),
      folder,
      servers,
      engineServers,
    );
  }

  /** Another commit's Ordna, or else this one's, with an empty store on the same servers. Stop its `ordna` alone. */
  async startBeside(checkout?: string): Promise<Installation> {
    const testing = checkout && pathToFileURL(join(resolve(checkout), 'dist/libs/testing/src/index.js')).href;
    const start = testing
      ? ((await import(testing)) as { startOrdna: typeof startOrdna }).startOrdna
      : startOrdna;
    const ordna = await start({ servers: { urls: this.serverUrls }, separate: 'all' });
    return new Installation(ordna, this.folder, this.servers, this.engineServers);
  }

  get settings(): Settings {
    return new Settings(this.ordna.environment);
  }

  get serverUrls(): TestServers['urls'] {
    return { ...this.servers.urls, ...this.engineServers.urls };
  }

  /** Keeps the store, and waits until its indexes have been rebuilt on the other engine. */
  async switchTo(engine: EngineName): Promise<void> {
    const before = this.engineServers;
    this.engineServers = await serversFor(engine);
    const { redisUrl = '', elasticsearchUrl = '' } = this.engineServers.urls;
    await this.ordna.restartWith({ ORDNA_REDIS_URL: redisUrl, ORDNA_ELASTICSEARCH_URL: elasticsearchUrl });
    await before.stop();
    const live = `select bool_and(state = 'live') as is_live from search_generations where engine = $1`;
    await waitFor(async () => (await this.ordna.database.query(live, [engine]))[0]?.is_live, LONGEST_WAIT_MS);
    await this.settle();
  }

  /** Does now what autovacuum and the checkpointer would otherwise do in the middle of a measurement. */
  async settle(): Promise<void> {
    await this.ordna.database.query('vacuum analyze');
    await this.ordna.database.query('checkpoint');
  }

  async indexesCaughtUp(): Promise<void> {
    const isPending = async () =>
      (await this.ordna.database.query('select from pending_changes limit 1')).length > 0;
    await waitFor(async () => !(await isPending()), LONGEST_WAIT_MS);
  }

  peakMegabytes(service: ServiceName): number {
    return peakMegabytesOf(this.ordna.service(service).pid) ?? NaN;
  }

  async stop(): Promise<void> {
    await this.ordna.stop();
    await Promise.all([this.servers.stop(), this.engineServers.stop()]);
    await rm(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
