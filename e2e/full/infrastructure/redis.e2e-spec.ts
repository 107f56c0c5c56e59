import { localRedis } from '#servers';
import { bodyOf, holdLock, startOrdna, startServers, waitFor } from '#testing';
import { freePort, ManagedProcess } from '#processes';
import { Redis } from 'ioredis';
import { dirname, join } from 'node:path';
import { expectDown, expectRecovery, expectWorking, logOfStart, write } from './checks.js';
import { startProxy } from './tcp-proxy.js';

let servers, replica, proxy, ordna, folder;
beforeAll(async () => {
  servers = await startServers({ redis: true });
  folder = dirname(servers.redis.dataFolder);
  const { port, password } = new URL(servers.redis.url);
  replica = await localRedis({ folder: join(folder, 'replica'), password });
  await replica.start();
  for (const { url } of [servers.redis, replica]) {
    await command(url, 'config', 'set', 'masterauth', password, 'repl-diskless-sync-delay', '0');
  }
  await command(replica.url, 'replicaof', '127.0.0.1', port);
  proxy = await startProxy(servers.redis.url);
  const env = { ORDNA_ELASTICSEARCH_URL: '', ORDNA_LIMIT_INDEX_WAIT_MS: '5000' };
  ordna = await startOrdna({ servers: { urls: { redisUrl: proxy.url } }, env });
  await expectWorking(ordna);
});
afterAll(async () => {
  await ordna?.stop();
  proxy?.stop();
  await replica?.kill();
  await servers?.stop();
});

async function command(url, ...words) {
  const redis = new Redis(url, { retryStrategy: null }).on('error', () => undefined);
  return redis.call(...words).finally(() => redis.disconnect());
}

test('after a FAILOVER, the old primary is named until the address moves, and then work goes on', async () => {
  await waitFor(async () =>
    (await command(servers.redis.url, 'info', 'replication')).includes('state=online'),
  );
  await command(servers.redis.url, 'failover');
  await waitFor(async () => (await command(replica.url, 'role'))[0] === 'master');
  bodyOf(await write(ordna.owner));
  try {
    expect((await expectDown(ordna, 'redis', /replica/)).status).toBe('degraded');
  } finally {
    proxy.pointAt(replica.url);
  }
  await expectRecovery(ordna);
});

test('connections that go silent are replaced', async () => {
  proxy.silence();
  await expectRecovery(ordna);
});

test('indexing that is stuck shows in health and in its signal, though every server answers', async () => {
  const [{ name }] = await ordna.database.query(`select name from search_generations where node = 'order'`);
  const release = await holdLock(ordna.database, `lock table search.${name}_documents in share mode`);
  try {
    bodyOf(await write(ordna.owner));
    expect(await expectDown(ordna, 'indexing', /has waited/)).toMatchObject({
      status: 'degraded',
      down: ['indexing'],
    });
    const signal = async () => (await ordna.owner.get('/resources/signals/graph/search/order')).body;
    await waitFor(async () => (await signal()).code === 'SEARCH_INDEX_STALLED');
  } finally {
    await release();
  }
  await expectRecovery(ordna);
});

test('a Redis in cluster mode is refused at the start, with the remedy', async () => {
  const [port, clusterPort] = [await freePort(), await freePort()];
  const url = `redis://127.0.0.1:${port}`;
  const node = new ManagedProcess({
    name: 'cluster',
    folder,
    cwd: folder,
    command: 'redis-server',
    args: `--bind 127.0.0.1 --port ${port} --cluster-enabled yes --cluster-port ${clusterPort}`.split(' '),
    isReady: async () => Boolean(await command(url, 'ping')),
  });
  await node.start();
  try {
    await command(url, 'cluster', 'addslotsrange', 0, 16383);
    await waitFor(async () => (await command(url, 'cluster', 'info')).includes('cluster_state:ok'));
    for (const service of ['search-indexer', 'sendings']) {
      expect(await logOfStart(service, { ...ordna.environment, ORDNA_REDIS_URL: url })).toEqual({
        outcome: 'ended',
        log: expect.stringMatching(/cluster mode.*ORDNA_REDIS_URL/),
      });
    }
  } finally {
    await node.kill();
  }
});
