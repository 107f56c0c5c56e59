import { startServers, waitFor } from '#testing';
import { Redis } from 'ioredis';
import { holdJobs } from '../search/interference.js';
import { startSearchSystem } from '../search/search-system.js';

let servers, system, owner, id;
beforeAll(async () => {
  servers = await startServers({ redis: true, elasticsearch: true });
  system = await startSearchSystem({ servers, separate: ['search-indexer'] });
  ({ owner } = system);
  [id] = await system.createOrders([['Brass lantern']]);
  await waitFor(() => system.find('order', 'lantern'));
});
afterAll(async () => {
  await system?.stop();
  await servers?.stop();
});

const rename = (value) => system.apply('order', id, { type: 'setCustomerNumber', value });
const query = (navigation) =>
  owner.post('/resources/graph', [{ edge: 'orders', node: { fields: ['customerNumber'] }, ...navigation }]);

test('losing Redis and all that it held loses no change and no rebuild', async () => {
  const hold = await holdJobs(system);
  const jobId = await system.startJob('order', true);
  await hold.reached('order');
  await servers.redis.kill();
  await rename('without-redis');
  await hold.release();
  await servers.redis.start();
  const redis = new Redis(servers.redis.url);
  await redis.flushall().finally(() => redis.disconnect());

  expect(await system.find('order', 'without-redis')).toEqual([id]);
  expect(await system.outcomeOf('order', jobId)).toMatchObject({ state: 'succeeded' });
});

test('while Elasticsearch is down only searches fail, and the index catches up afterwards', async () => {
  const generation = await system.settled('order');
  await servers.elasticsearch.kill();
  await rename('without-engine');
  expect((await query({ phrase: 'without' })).body.error).toMatchObject({ code: 'SEARCH_UNAVAILABLE' });
  await expect(system.find('order', 'lantern', { minPosition: undefined })).rejects.toMatchObject({
    status: 503,
  });
  expect((await query({})).body.orders.nodes).toEqual([{ customerNumber: 'without-engine' }]);
  await system.signal(
    'order',
    ({ severity, message }) => severity === 'error' && message.includes('Elasticsearch'),
  );

  await servers.elasticsearch.start();
  expect(await waitFor(() => system.find('order', 'without-engine'))).toEqual([id]);
  await system.signal('order', ({ code }) => code === 'SEARCH_INDEX_CURRENT');
  expect([await system.settled('order'), await system.differences('order')]).toEqual([generation, []]);
});

test('a frozen Elasticsearch is told from a slow search', async () => {
  const processGroup = -servers.elasticsearch.nodes[0].pid;
  process.kill(processGroup, 'SIGSTOP');
  try {
    // Without that, the query would run into its own time limit, which is a 400.
    expect((await query({ phrase: 'lantern' })).body.error).toMatchObject({ code: 'SEARCH_UNAVAILABLE' });
  } finally {
    process.kill(processGroup, 'SIGCONT');
  }
  expect(await waitFor(() => system.find('order', 'lantern'))).toEqual([id]);
});
