import { bodyOf, holdLock, startOrdna, startServers, waitFor, within } from '#testing';
import { answerOf, Reader } from '../../changes/support/copies.js';
import {
  expectDown,
  expectRecovery,
  expectWorking,
  numbersFound,
  PROMPT_MS,
  uniqueWord,
  write,
} from './checks.js';
import { administer, onServer, startStandby } from './postgres-servers.js';
import { startProxy } from './tcp-proxy.js';

let servers, standby, proxy, ordna, direct;
beforeAll(async () => {
  servers = await startServers({ postgres: true, nats: true });
  standby = await startStandby(servers.postgres);
  proxy = await startProxy(servers.postgres.url);
  // The test's own connections stay clear of the faults.
  ordna = await startOrdna({ servers });
  direct = ordna.environment.ORDNA_DATABASE_URL;
  await ordna.restartWith({ ORDNA_DATABASE_URL: onServer(direct, proxy.url) });
  await expectWorking(ordna);
});
afterAll(async () => {
  await ordna?.stop();
  proxy?.stop();
  await standby?.kill();
  await servers?.stop();
});

const connectionsOn = async (url, condition = 'true') =>
  (
    await administer(
      url,
      `select from pg_stat_activity where application_name not in ('test', 'ordna-test')
          and backend_type = 'client backend' and ${condition}`,
    )
  ).length;

async function setOnPrimary(name, value) {
  await administer(direct, `alter system set ${name} = '${value}'`);
  await administer(direct, 'select pg_reload_conf()');
}

const expectRefused = async () => expect((await within(PROMPT_MS, write(ordna.owner))).status).toBe(503);

test('while its address leads to a standby Ordna says so, and afterwards no connection stays there', async () => {
  proxy.pointAt(standby.url);
  proxy.cut();
  // Long enough for every pool and loop to connect there.
  const attempts = async () => {
    const [{ sessions }] = await administer(
      standby.url,
      'select sum(sessions)::int as sessions from pg_stat_database',
    );
    await Promise.all([expectRefused(), ordna.owner.post('/resources/graph', [{ edge: 'orders' }])]);
    return sessions;
  };
  try {
    await waitFor(async () => (await attempts()) > 60);
    expect((await expectDown(ordna, 'postgresql', /standby/)).status).toBe('unavailable');
  } finally {
    proxy.pointAt(servers.postgres.url);
  }

  await expectRecovery(ordna);
  expect(await connectionsOn(standby.url)).toBe(0);
});

test('a database that is made read-only is named, and is used again once it is not', async () => {
  await setOnPrimary('default_transaction_read_only', 'on');
  try {
    await expectDown(ordna, 'postgresql', /read-only/);
    await expectRefused();
  } finally {
    await setOnPrimary('default_transaction_read_only', 'off');
  }
  await expectRecovery(ordna);
});

test('open connections that go silent cost a prompt 503, and keep no lock', async () => {
  const number = uniqueWord();
  bodyOf(await write(ordna.owner, number));
  const tag = () =>
    ordna.owner.post(`/resources/actors/order/${number}`, [
      { type: 'applyCommands', body: { commands: [{ type: 'addTag', key: 'late' }] } },
    ]);
  // This write has locked its order by the time that its connection goes silent.
  const release = await holdLock(ordna.database, 'lock table pending_changes in share mode');
  const cutOff = tag();
  await waitFor(() =>
    connectionsOn(direct, `application_name = 'ordna-actors' and wait_event_type = 'Lock'`),
  );
  const [{ now }] = await administer(direct, 'select now()');
  proxy.silence();
  await release();

  expect((await within(PROMPT_MS, cutOff)).status).toBe(503);
  await expectRecovery(ordna);
  expect((await within(PROMPT_MS, tag())).status).toBe(200);
  await waitFor(
    async () => (await connectionsOn(direct, `backend_start < '${now}' and state <> 'idle'`)) === 0,
  );
});

test('a database that does not answer at all is named, and requests are refused promptly', async () => {
  proxy.silence({ alsoNewOnes: true });
  try {
    await expectRefused();
    await expectDown(ordna, 'postgresql', /does not answer|went silent/);
  } finally {
    proxy.restore();
  }
  await expectRecovery(ordna);
});

test('a statement that is only slow is left to finish', async () => {
  const release = await holdLock(ordna.database, 'lock table skus');
  const answer = ordna.owner.post('/resources/graph', [{ edge: 'skus' }]);
  const waitsLong = `wait_event_type = 'Lock' and query_start < now() - interval '7 seconds'`;
  await waitFor(() => connectionsOn(direct, waitsLong)).finally(release);
  expect((await answer).status).toBe(200);
});

test('a commit that waits for a lost synchronous standby does not wait for ever', async () => {
  await setOnPrimary('synchronous_standby_names', 'gone');
  try {
    await expectDown(ordna, 'postgresql', /does not answer|went silent/);
    await expectRefused();
  } finally {
    await setOnPrimary('synchronous_standby_names', '');
  }
  await expectRecovery(ordna);
});

test('after a real failover, all that was written is there, and work goes on', async () => {
  const number = uniqueWord();
  bodyOf(await write(ordna.owner, number));
  const reader = new Reader(ordna.owner, { edge: 'orders' });
  await reader.drain();
  const [{ end }] = await administer(direct, 'select pg_current_wal_lsn() as end');
  await waitFor(
    async () => (await administer(standby.url, 'select where pg_last_wal_replay_lsn() >= $1', [end]))[0],
  );
  proxy.silence();
  await servers.postgres.kill();
  proxy.pointAt(standby.url);
  await expectDown(ordna, 'postgresql', /standby/);
  await administer(standby.url, 'select pg_promote()');

  await expectRecovery(ordna);
  expect(await numbersFound(ordna.owner, { phrase: number })).toEqual([number]);
  await reader.drain();
  expect(reader.nodes).toEqual(await answerOf(ordna.owner, reader.query));
});
