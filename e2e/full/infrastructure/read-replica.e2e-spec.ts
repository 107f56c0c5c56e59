import { bodyOf, startOrdna, startServers, waitFor } from '#testing';
import { expectDown, healthOf, numbersFound, uniqueWord, write } from './checks.js';
import { administer, onServer, startStandby } from './postgres-servers.js';

let servers, standby, ordna, replicaUrl;
beforeAll(async () => {
  servers = await startServers({ postgres: true, nats: true });
  standby = await startStandby(servers.postgres);
  ordna = await startOrdna({ servers });
  replicaUrl = onServer(ordna.environment.ORDNA_DATABASE_URL, standby.url);
  await ordna.restartWith({ ORDNA_QUERY_DATABASE_URL: replicaUrl, ORDNA_LIMIT_REPLICA_LAG_MS: '600000' });
});
afterAll(async () => {
  await ordna?.stop();
  await standby?.kill();
  await servers?.stop();
});

const withoutPosition = () => ordna.client(ordna.credentials.token);
const byNumber = (number) => ({ filter: `orderNumber == '${number}'` });
const onReplica = (statement, values) => administer(replicaUrl, statement, values);

async function whileBehind(work) {
  const [{ end }] = await ordna.database.query('select pg_current_wal_lsn() as end');
  await waitFor(async () => (await onReplica('select where pg_last_wal_replay_lsn() >= $1', [end]))[0]);
  await waitFor(async () => (await healthOf(ordna)).status === 'ready');
  await onReplica('select pg_wal_replay_pause()');
  await waitFor(async () => (await onReplica(`select where pg_get_wal_replay_pause_state() = 'paused'`))[0]);
  await work().finally(() => onReplica('select pg_wal_replay_resume()'));
}

test('a replica that is behind serves plain queries, and a position or a phrase gets the write', () =>
  whileBehind(async () => {
    const number = uniqueWord();
    bodyOf(await write(ordna.owner, number));
    expect(await numbersFound(withoutPosition(), byNumber(number))).toEqual([]);
    expect(await numbersFound(ordna.owner, { phrase: number })).toEqual([number]);
    expect(await numbersFound(ordna.owner, byNumber(number))).toEqual([number]);
    expect(await numbersFound(withoutPosition(), { phrase: number })).toEqual([number]);
  }));

test('a replica that is current serves queries with a position too', async () => {
  const number = uniqueWord();
  bodyOf(await write(ordna.owner, number));
  const ranThere = `select from pg_stat_activity where application_name = 'ordna-graph-query' and query like '%tax_included%'`;
  await waitFor(async () => {
    const query = { edge: 'orders', ...byNumber(number), node: { fields: ['taxIncluded'] } };
    expect((await ordna.owner.graph([query])).orders.nodes).toHaveLength(1);
    return (await onReplica(ranThere))[0];
  });
});

test('a field that the replica has not heard of holds up no query', () =>
  whileBehind(async () => {
    const definition = { type: 'text', source: "dynamic->'colour'" };
    bodyOf(await ordna.owner.put('/resources/registry/graph/order/fields/colour', definition));
    for (const field of ['colour', 'orderNumber']) {
      const { orders } = await withoutPosition().graph([
        { edge: 'orders', limit: 1, node: { fields: [field] } },
      ]);
      expect(orders.nodes.map(Object.keys)).toEqual([[field]]);
    }
  }));

test('a query that the replica cancels for a conflict with recovery is answered', async () => {
  await whileBehind(async () => undefined);
  const [locked, released] = [Promise.withResolvers(), Promise.withResolvers()];
  // The lock reaches the replica with the log, and holds the query there until its snapshot is in the way.
  const holding = ordna.database.transaction(async (sql) => {
    locked.resolve(await sql.query('lock table skus'));
    await released.promise;
  });
  await locked.promise;
  try {
    bodyOf(await write(ordna.owner, 'old'));
    await waitFor(async () => (await onReplica(`select from orders where order_number = 'old'`))[0]);
    const answer = withoutPosition().post('/resources/graph', [{ edge: 'orders' }, { edge: 'skus' }]);
    await waitFor(async () => (await onReplica('select from pg_locks where not granted'))[0]);
    await ordna.database.transaction((sql) => sql.query('lock table orders, model_version'));
    await ordna.database.query('select pg_switch_wal()');
    await waitFor(async () => (await onReplica('select from pg_stat_database where conflicts > 0'))[0]);
    released.resolve();
    expect((await answer).status).toBe(200);
  } finally {
    released.resolve();
    await holding;
  }
});

test('a replica that is too far behind, or down, is named and left out until it is back', async () => {
  await ordna.restartWith({ ORDNA_LIMIT_REPLICA_LAG_MS: '3000' });
  const number = uniqueWord();
  await whileBehind(async () => {
    bodyOf(await write(ordna.owner, number));
    expect((await expectDown(ordna, 'replica', /behind/)).status).toBe('degraded');
    expect(await numbersFound(withoutPosition(), byNumber(number))).toEqual([number]);
    await waitFor(
      async () => (await ordna.owner.get('/resources/signals/servers/replica')).body.severity === 'error',
    );
  });
  await waitFor(async () => (await healthOf(ordna)).status === 'ready');

  await standby.kill();
  expect(await numbersFound(withoutPosition(), byNumber(number))).toEqual([number]);
  expect((await expectDown(ordna, 'replica', /ECONNREFUSED/)).down).toEqual(['replica']);
  await standby.start();
  await waitFor(async () => (await healthOf(ordna)).status === 'ready');
});
