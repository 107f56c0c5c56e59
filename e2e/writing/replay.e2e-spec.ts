import { exactNumber } from '#json';
import {
  addTag,
  apply,
  create,
  createOrder,
  deliveryWith,
  holdLock,
  rewind,
  setFields,
  startOrdna,
  waitFor,
} from '#testing';
import { historyOf, idOf, orderOf, waitForSignal } from './reading.js';

const TABLES =
  `orders deliveries order_lines adjustments payments order_payments skus assets asset_items asset_relations
  tickets ticket_items ticket_relations registry_entries identities roles sendings`.split(/\s+/);

let ordna, owner, database;
beforeAll(async () => {
  ordna = await startOrdna({ separate: ['actors'] });
  ({ owner, database } = ordna);
  const amount = exactNumber('12345678901234567.890');
  const paymentId = idOf(
    await owner.actor('payment', 'new', [
      create({ currencyCode: 'SEK' }),
      { type: 'charge', body: { amount } },
    ]),
  );
  const commands = [
    setFields({ amount }),
    { type: 'linkPayment', paymentId },
    { type: 'createAdjustment', kind: 'fee', amount },
    ...deliveryWith({ unitPrice: amount, taxFactor: 0.25 }, {}),
  ];
  const nodeId = idOf(await owner.actor('order', 'A', [createOrder(undefined, ...commands)]));
  await owner.actor('order', 'B', [
    createOrder(undefined, ...deliveryWith({ description: 'brass lantern' })),
  ]);
  await owner.actor('order', 'gone', [createOrder(undefined, ...deliveryWith({})), { type: 'delete' }]);
  await owner.actor('sku', 'AB-1', [create({ name: 'Lamp' })]);
  for (const step of [0, 1, 2]) {
    const padding = String(step).repeat(600_000);
    await owner.actor('order', 'A', [apply(setFields({ padding }), ...deliveryWith({}))]);
    await owner.actor('order', 'A', [
      rewind((await historyOf(owner, 'order', 'A'))[step]),
      apply(addTag('back')),
    ]);
  }
  for (const type of ['asset', 'ticket']) {
    await owner.put(`/resources/registry/actors/${type}/types/kit`, {
      graphSetName: `${type}Kits`,
      items: { part: { graphSetName: `${type}Parts`, edgeName: 'parts' } },
      relations: { orders: { node: 'order', cardinality: 'many' } },
    });
    const parts = [
      { type: 'createItem', itemTypeKey: 'part' },
      { type: 'createRelation', relationKey: 'orders', nodeId },
    ];
    await owner.actor(type, 'new', [create({ typeKey: 'kit' }, ...parts)]);
  }
  await owner.put('/resources/registry/nothing', 'null');
  await owner.put('/resources/iam/roles/store:clerk', { acl: ['graph'] });
  await owner.post('/resources/sendings', {
    to: 'ann@example.com',
    category: 'test',
    subject: 'Hi',
    bodyText: 'Hi',
  });
  await waitFor(async () => (await database.query(`select from sendings where status = 'sent'`)).length);
});
afterAll(() => ordna?.stop());

const start = async () => (await owner.post('/resources/replay')).body.replayId;
const finish = async (replayId) =>
  (await waitForSignal(owner, 'graph/replay', { replayId, state: 'done' })).properties;
const replay = async () => finish(await start());

async function readModels() {
  const dump = (table) =>
    database.query(`select (to_jsonb(t) - 'last_active_at')::text from ${table} t order by 1`);
  return Object.fromEntries(await Promise.all(TABLES.map(async (table) => [table, await dump(table)])));
}

/** Resolves once a statement that starts with these words waits for a lock. */
function blocked(words) {
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock' and query like $1`;
  return waitFor(async () => (await database.query(waiting, [`${words}%`])).length);
}

test('finds nothing to repair in a sound store', async () => {
  const before = await readModels();
  expect(TABLES.filter((table) => before[table].length === 0)).toEqual([]);
  const { done, total, repaired } = await replay();
  expect({ done, repaired }).toEqual({ done: total, repaired: 0 });
  expect(await readModels()).toEqual(before);
});

test('refills emptied tables, with exact numbers', async () => {
  const query = [
    {
      edge: 'ticketKits',
      node: { navigate: [{ edge: 'orders', node: { fields: ['orderTotal', 'dynamic'] } }] },
    },
  ];
  const answer = async () => JSON.stringify(await owner.graph(query));
  const before = [await readModels(), await answer()];
  await database.query(`truncate ${TABLES.join()}, event_streams`);
  await replay();
  expect([await readModels(), await answer()]).toEqual(before);
  expect(before[1]).toContain('"amount":12345678901234567.890');
});

test('mends wrong, missing and stray rows, and tells the search index', async () => {
  const before = await readModels();
  await database.query(`
    update orders set order_number = order_number || '!';
    update orders set order_number = case order_number when 'A!' then 'B' else 'A' end;
    update order_lines set description = 'rusty', quantity = quantity * 1.0;
    update skus set id = gen_random_uuid();
    delete from ticket_relations;
    insert into order_payments values (gen_random_uuid(), gen_random_uuid());
    insert into registry_entries values ('stray', '1')`);
  const found = async (phrase) =>
    (await owner.graph([{ edge: 'orders', phrase, phraseFields: ['*'], count: true }])).orders.totalCount;
  await owner.post('/resources/graph/order/search/update');
  await waitFor(async () => (await found('rusty')) === 2);

  expect((await replay()).repaired).toBeGreaterThan(0);
  expect(await readModels()).toEqual(before);
  await waitFor(async () => (await found('rusty')) === 0 && (await found('lantern')) === 1);
});

test('keeps a write that commits between its reading and its repair', async () => {
  await database.query(`update orders set order_total = 0 where order_number = 'B'`);
  const release = await holdLock(database, 'lock table pending_changes in share mode');
  const writing = owner.actor('order', 'B', [apply(addTag('meanwhile'), ...deliveryWith({}))]);
  await blocked('select ordna_record_change');
  const replayId = await start();
  await blocked('lock table event_commits');
  await release();
  await Promise.all([writing, finish(replayId)]);
  expect(await orderOf(owner, 'B', ['tags', 'orderTotal'])).toEqual({ tags: ['meanwhile'], orderTotal: 20 });
});

test('changes nothing when killed in the middle of a repair, and resumes by itself', async () => {
  const before = await readModels();
  await database.query('truncate orders, order_lines');
  const release = await holdLock(database, 'lock table order_lines in share mode');
  const replayId = await start();
  await blocked('insert into order_lines');
  expect(await start()).toBe(replayId);
  await ordna.service('actors').kill();
  await release();
  expect((await readModels()).orders).toEqual([]);

  await ordna.service('actors').start();
  await finish(replayId);
  expect(await readModels()).toEqual(before);
});
