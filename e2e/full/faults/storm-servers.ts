import { generatePassword, localPostgres } from '#servers';
import { startServers, waitFor } from '#testing';
import { execFile } from 'node:child_process';
import { mkdtemp, rm, statfs } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { administer, startStandby } from '../infrastructure/postgres-servers.js';
import { startProxy } from '../infrastructure/tcp-proxy.js';

const run = promisify(execFile);
const ROOMY = 'size=3g';

/** The four servers, each behind a proxy. With `hasOwnDisk`, PostgreSQL lies on a tmpfs, which takes root to mount. */
export class StormServers {
  proxies = {};

  async start({ hasOwnDisk }) {
    this.folder = await mkdtemp(join(tmpdir(), 'ordna-storm-'));
    if (hasOwnDisk) await run('mount', ['-t', 'tmpfs', '-o', ROOMY, 'tmpfs', this.folder]);
    this.isMounted = hasOwnDisk;
    this.postgres = await localPostgres({
      folder: this.folder,
      password: generatePassword(),
      isDisposable: true,
    });
    await this.postgres.start();
    this.others = await startServers({ redis: true, nats: true, elasticsearch: true });
    for (const name of ['nats', 'redis', 'elasticsearch']) this[name] = this.others[name];
    for (const name of ['postgres', 'nats', 'redis', 'elasticsearch'])
      this.proxies[name] = await startProxy(this[name].url);
    const { postgres, nats, redis, elasticsearch } = this.proxies;
    return {
      databaseUrl: postgres.url,
      natsUrl: nats.url,
      redisUrl: redis.url,
      elasticsearchUrl: elasticsearch.url,
    };
  }

  /** Kills the primary once a synchronous standby follows it. Returns the function that promotes the standby. */
  async losePrimary() {
    const [primary, standby] = [this.postgres, await startStandby(this.postgres)];
    this.postgres = standby;
    this.former = primary;
    await administer(primary.url, `alter system set synchronous_standby_names = '*'`);
    await administer(primary.url, 'select pg_reload_conf()');
    await waitFor(
      async () =>
        (await administer(primary.url, `select from pg_stat_replication where sync_state = 'sync'`))[0],
    );
    // This commit waits for the standby, and so for all that was committed before the setting.
    await administer(primary.url, `select pg_logical_emit_message(true, 'test', '')`);
    await primary.kill();
    this.proxies.postgres.pointAt(standby.url);
    return async () => {
      await administer(standby.url, 'select pg_promote()');
      await rm(primary.dataFolder, { recursive: true, maxRetries: 5 });
    };
  }

  /** Returns the function that makes room again. */
  async fillDisk() {
    await waitFor(async () => {
      const { blocks, bfree, bsize } = await statfs(this.folder);
      return run('mount', ['-o', `remount,size=${(blocks - bfree) * bsize}`, this.folder]);
    });
    return async () => {
      await run('mount', ['-o', `remount,${ROOMY}`, this.folder]);
      // PostgreSQL ends if it cannot write its log.
      await waitFor(
        () => this.postgres.start().then(() => administer(this.postgres.url, 'checkpoint')),
        60_000,
      );
    };
  }

  async stop() {
    for (const proxy of Object.values(this.proxies)) proxy.stop();
    await Promise.all([this.others?.stop(), this.postgres?.stop(), this.former?.stop()]);
    if (this.isMounted) await run('umount', ['--lazy', this.folder]);
    await rm(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
