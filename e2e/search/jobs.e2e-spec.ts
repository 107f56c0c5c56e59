import { waitFor } from '#testing';
import { randomUUID } from 'node:crypto';
import { holdJobs, refuseDocuments, repeat } from './interference.js';
import { startSearchSystem } from './search-system.js';

const ROUTE = '/resources/graph/order/search/update';
const ORDERS = 120;

let system, owner, find, ids;
beforeAll(async () => {
  system = await startSearchSystem({
    env: { ORDNA_SEARCH_BATCH_SIZE: '25' },
    replicas: { 'search-indexer': 2 },
    separate: ['search-indexer'],
  });
  ({ owner, find } = system);
  ids = (await system.createOrders(Array.from({ length: ORDERS }, () => ['Brass lantern']))).sort();
  await find('order', 'lantern');
});
afterAll(() => system?.stop());

const indexers = () => [0, 1].map((replica) => system.ordna.service('search-indexer', replica));
const rename = (id, value) => system.apply('order', id, { type: 'setCustomerNumber', value });
const countLanterns = async () => (await find('order', 'lantern', { minPosition: undefined })).length;

test('the routes refuse an unknown index, an unknown key and a caller without the grant', async () => {
  const misspelt = await owner.post('/resources/graph/ordr/search/update');
  expect([misspelt.status, misspelt.body.error.message]).toEqual([404, expect.stringContaining("'order'")]);
  expect((await owner.post('/resources/graph/orderLine/search/verify')).status).toBe(404);
  expect((await owner.get(`/resources/graph/order/search/jobs/${randomUUID()}`)).status).toBe(404);
  expect((await owner.post(ROUTE, { rebiuld: true })).status).toBe(400);

  const user = await system.ordna.userWith(['graph/order:query', 'graph/sku:reindex']);
  for (const response of [
    await user.post(ROUTE),
    await user.delete(ROUTE),
    await user.get('/resources/graph/order/search/jobs'),
  ])
    expect(response.status).toBe(403);
  expect(await user.post('/resources/graph/sku/search/update')).toMatchObject({
    status: 202,
    body: { jobId: expect.any(String), signal: 'graph/search/sku' },
  });
});

test('verify finds what is missing, stale and extra, and an update mends it in place', async () => {
  const [stale, extra] = await system.createOrders([['Tin'], ['Tin']]);
  await find('order', 'tin');
  const [missing, generation] = [randomUUID(), await system.settled('order')];
  await system.database.query(`update order_lines set description = 'Zinc' where order_id = $1`, [stale]);
  await system.database.query('update orders set id = $2 where id = $1', [extra, missing]);
  const problems = Object.fromEntries(
    (await system.differences('order')).map(({ id, problem }) => [id, problem]),
  );
  expect(problems).toEqual({ [stale]: 'stale', [extra]: 'extra', [missing]: 'missing' });

  const job = await system.outcomeOf('order', await system.startJob('order', false));
  expect(job).toMatchObject({ kind: 'update', state: 'succeeded', done: ORDERS + 2, total: ORDERS + 2 });
  expect(await system.differences('order')).toEqual([]);
  expect([await find('order', 'zinc'), await find('order', 'tin')]).toEqual([[stale], []]);
  expect(await system.settled('order')).toBe(generation);
});

test('a rebuild shows progress, is joined, keeps searches whole and keeps writes made meanwhile', async () => {
  const [doomed] = await system.createOrders([['Doomed']]);
  const before = await system.settled('order');
  const hold = await holdJobs(system);
  const stopCounting = repeat(countLanterns);
  const [jobId, ...joined] = await Promise.all([1, 2, 3].map(() => system.startJob('order', true)));
  expect(joined).toEqual([jobId, jobId]);
  await hold.reached('order');
  const { properties } = await system.signal(
    'order',
    (signal) => signal.properties.jobId === jobId && signal.properties.done === 100,
  );
  expect(properties).toMatchObject({ state: 'rebuilding', jobState: 'running', total: ORDERS + 3 });

  await owner.actor('order', doomed, [{ type: 'delete' }]);
  const stopWriting = repeat(async (number) => {
    await rename(ids[number % ORDERS], `meanwhile${number}`);
    expect(await find('order', `meanwhile${number}`)).toEqual([ids[number % ORDERS]]);
  });
  await waitFor(async () => (await find('order', 'meanwhile*')).length > 2);
  await hold.release();
  expect(await system.outcomeOf('order', jobId)).toMatchObject({ state: 'succeeded' });
  const after = await system.settled('order');
  await stopWriting();

  expect(new Set(await stopCounting())).toEqual(new Set([ORDERS]));
  expect([await find('order', 'doomed'), await system.differences('order')]).toEqual([[], []]);
  const existing = [...(await system.engine.existingIndexes())].filter((name) => name.startsWith('order_'));
  expect([existing, after === before]).toEqual([[after], false]);
  await system.signal(
    'order',
    (signal) => signal.properties.state === 'idle' && signal.properties.jobState === 'succeeded',
  );
});

test('a cancelled rebuild leaves the live generation alone', async () => {
  const before = await system.settled('order');
  const hold = await holdJobs(system);
  const jobId = await system.startJob('order', true);
  await hold.reached('order');
  expect((await owner.delete(ROUTE)).body).toEqual({ jobId });
  await hold.release();
  expect(await system.job('order', jobId)).toMatchObject({ state: 'cancelled' });
  expect([await system.settled('order'), await countLanterns()]).toEqual([before, ORDERS]);
  expect((await owner.delete(ROUTE)).body).toEqual({ jobId: null });
});

test('a rebuild whose documents keep failing is reported, and never swapped in', async () => {
  const before = await system.settled('order');
  const hold = await holdJobs(system);
  const jobId = await system.startJob('order', true);
  await refuseDocuments(system, await hold.reached('order'));
  await hold.release();
  expect(await system.outcomeOf('order', jobId)).toMatchObject({
    state: 'failed',
    error: expect.any(String),
  });
  await system.signal(
    'order',
    ({ severity, properties }) => severity === 'error' && properties.state === 'failed',
  );
  expect([await system.settled('order'), await countLanterns()]).toEqual([before, ORDERS]);
});

test('attempts that an outage took do not count against a batch that is then rejected once', async () => {
  const { database } = system;
  const hold = await holdJobs(system);
  const jobId = await system.startJob('order', true);
  const generation = await hold.reached('order');
  const allow = await refuseDocuments(system, generation);
  await database.query('update search_batches set attempts = 20 where generation = $1', [generation]);
  await hold.release();
  const retried = 'select is_rejected from search_batches where generation = $1 and attempts > 20';
  expect(await waitFor(async () => (await database.query(retried, [generation]))[0])).toEqual({
    is_rejected: false,
  });
  await allow();
  await database.query('update search_batches set due_at = now()');
  expect(await system.outcomeOf('order', jobId)).toMatchObject({ state: 'succeeded' });
});

test('a deleted index is rebuilt by itself, and gives 503 and not fewer hits until then', async () => {
  await system.outcomeOf('order', await system.startJob('order', false));
  const hold = await holdJobs(system);
  await system.engine.drop(await system.settled('order'));
  await rename(ids[0], 'while-lost');
  await hold.reached('order');
  await expect(countLanterns()).rejects.toMatchObject({ code: 'SEARCH_UNAVAILABLE' });
  await system.signal(
    'order',
    ({ severity, message }) => severity === 'warning' && message.includes('was lost'),
  );
  await hold.release();
  await system.settled('order');
  expect([await find('order', 'lantern'), await find('order', 'while-lost')]).toEqual([ids, [ids[0]]]);
});

test('what is written while no indexer runs is all found once one does', async () => {
  await Promise.all(indexers().map((indexer) => indexer.stop()));
  await Promise.all(ids.slice(0, 40).map((id) => rename(id, 'unattended')));
  expect(await find('order', 'unattended', { minPosition: undefined })).toEqual([]);
  await indexers()[0].start();
  expect(await find('order', 'unattended')).toEqual(ids.slice(0, 40));
});

test('a rebuild that is killed at its start, in its batches and at its swap resumes each time', async () => {
  const [indexer] = indexers();
  const hold = await holdJobs(system);
  const stopCounting = repeat(countLanterns);
  const jobId = await system.startJob('order', true);
  await indexer.kill();
  await indexer.start();
  const generation = await hold.reached('order');
  await indexer.kill();
  await rename(ids[0], 'between-lives');

  // The swap is the only step left that writes this row, so it waits here with the rest of it done.
  await system.database.transaction(async (sql) => {
    await sql.query('select from search_generations where name = $1 for update', [generation]);
    await hold.release();
    await indexer.start();
    await waitFor(async () => {
      const blocked = `select from pg_stat_activity where datname = current_database() and wait_event = 'transactionid' and query like '%search_generations%'`;
      return (await system.database.query(blocked)).length > 0;
    });
    await indexer.kill();
  });
  await indexers()[1].start();

  expect(await system.outcomeOf('order', jobId)).toMatchObject({ state: 'succeeded', done: ORDERS + 2 });
  expect(await system.settled('order')).toBe(generation);
  expect(new Set(await stopCounting())).toEqual(new Set([ORDERS]));
  expect([await find('order', 'between-lives'), await system.differences('order')]).toEqual([[ids[0]], []]);
});

test("an index's jobs are listed newest first, with their times", async () => {
  const jobsOf = async () => (await owner.get('/resources/graph/payment/search/jobs')).body.jobs;
  await waitFor(async () => (await jobsOf())[0]?.state === 'succeeded');
  const { jobId } = (await owner.post('/resources/graph/payment/search/update')).body;
  await waitFor(async () => (await jobsOf())[0].endedAt);
  const [latest, first] = await jobsOf();
  expect(latest).toEqual((await owner.get(`/resources/graph/payment/search/jobs/${jobId}`)).body);
  expect([latest.kind, first.kind]).toEqual(['update', 'rebuild']);
  const times = [first.startedAt, first.endedAt, latest.startedAt, latest.endedAt].map(Date.parse);
  expect(times).toEqual(times.filter(Number.isFinite).sort());
});
