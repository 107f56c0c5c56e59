import { bodyOf, createOrder, holdLock, startOrdna, startServers, waitFor } from '#testing';
import { expectWorking, healthOf, logOfStart } from './checks.js';
import { administer, onServer, startPgBouncer } from './postgres-servers.js';

let servers, ordna, direct;
const poolers = [];
beforeAll(async () => {
  servers = await startServers({ postgres: true, nats: true });
  ordna = await startOrdna({ servers });
  direct = ordna.environment.ORDNA_DATABASE_URL;
  const database = ordna.environment.ORDNA_NAMESPACE;
  await administer(direct, `alter database ${database} set datestyle = 'German'`);
  await administer(direct, `alter database ${database} set timezone = 'Asia/Kathmandu'`);
});
afterAll(async () => {
  await ordna?.stop();
  for (const pooler of poolers) await pooler.stop();
  await servers?.stop();
});

async function through(settings) {
  poolers.push(await startPgBouncer(servers.postgres, settings));
  return { ORDNA_DATABASE_URL: onServer(direct, poolers.at(-1).url) };
}

describe.each([
  ['with its default pool of 20', {}],
  ['ignoring options', { ignore_startup_parameters: 'options' }],
])('PgBouncer in session mode, %s', (_name, settings) => {
  beforeAll(async () => ordna.restartWith(await through(settings)), 40_000);

  test("carries all work, with instants in ISO form whatever the server's style", async () => {
    await expectWorking(ordna);
    const { paths } = await ordna.owner.actor('order', 'new', [createOrder()]);
    const { data } = bodyOf(await ordna.owner.post(`/${paths[0]}`, [{ type: 'getCheckpoints' }]));
    expect(Math.abs(Date.parse(data.getCheckpoints[0].timestamp) - Date.now())).toBeLessThan(600_000);
    expect(await healthOf(ordna)).toMatchObject({ status: 'ready' });
  });

  test('lets a client that hangs up cancel its query', async () => {
    const waiting = `select from pg_locks where relation = 'skus'::regclass and not granted`;
    const release = await holdLock(ordna.database, 'lock table skus');
    const hangUp = new AbortController();
    const request = fetch(`${ordna.url}/resources/graph?query=[{"edge":"skus"}]`, {
      headers: { authorization: `Bearer ${ordna.credentials.token}` },
      signal: hangUp.signal,
    });
    try {
      await waitFor(async () => (await ordna.database.query(waiting)).length === 1);
      hangUp.abort();
      await expect(request).rejects.toThrow();
      await waitFor(async () => (await ordna.database.query(waiting)).length === 0, 15_000);
    } finally {
      await release();
    }
  });
});

test('PgBouncer in transaction mode is refused at the start, with the remedy', async () => {
  const environment = { ...ordna.environment, ...(await through({ pool_mode: 'transaction' })) };
  expect(await logOfStart('actors', environment)).toEqual({
    outcome: 'ended',
    log: expect.stringContaining('set pool_mode = session'),
  });
});

test('a wait for a pooler that has no free connection says why', async () => {
  const environment = { ...ordna.environment, ...(await through({ default_pool_size: 1 })) };
  expect(await logOfStart('actors', environment, /Waiting for PostgreSQL/)).toEqual({
    outcome: 'waiting',
    log: expect.stringMatching(/Waiting for PostgreSQL: .*larger pool/),
  });
});
