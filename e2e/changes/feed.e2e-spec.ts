import { exactNumber } from '#json';
import {
  addTag,
  apply,
  bodyOf,
  create,
  createOrder,
  deliveryWith,
  holdLock,
  setChannel,
  startOrdna,
  waitFor,
} from '#testing';
import { randomUUID } from 'node:crypto';
import { grant } from '../graph/support/grant-oracle.js';
import { apiToken, createPrincipal, login, outcomeOf, tablesHolding, unique } from '../iam/iam-api.js';
import { answerOf, FEED, Reader } from './support/copies.js';
import { holdWrite } from './support/held-write.js';

const NOTHING = { nodes: [], removed: [] };
const [EXPIRED, NO_CURSOR] = ['410 CURSOR_EXPIRED', '400 INVALID_CURSOR'];

let ordna, owner, user;

beforeAll(async () => {
  // No indexer runs, since the feed must not need one.
  ordna = await startOrdna({ replicas: { 'search-indexer': 0 }, separate: ['graph-query'] });
  ({ owner } = ordna);
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

async function newOrder(...commands) {
  const id = randomUUID();
  await owner.actor('order', id, [createOrder(null, ...commands)]);
  return id;
}
const change = (id, ...commands) => owner.actor('order', id, [apply(...commands)]);
const inChannel = (channel, node = { fields: ['tags'] }) => ({
  edge: 'orders',
  filter: `channelKey == '${channel}'`,
  node,
});

async function upToDate(client, query) {
  const reader = new Reader(client, query);
  await reader.drain();
  return reader;
}

test('starts with every node, and then gives what changes, stops matching or is deleted', async () => {
  const channel = unique();
  const [a, b, c] = [
    await newOrder(setChannel(channel)),
    await newOrder(setChannel(channel)),
    await newOrder(setChannel(channel)),
  ];
  const reader = new Reader(owner, { ...inChannel(channel), limit: 2 });
  const cursor = expect.any(String);
  const node = (orderId, ...tags) => ({ orderId, tags });
  expect(await reader.step()).toEqual({ nodes: [node(c), node(b)], removed: [], cursor, hasMore: true });
  expect(await reader.step()).toEqual({ nodes: [node(a)], removed: [], cursor, hasMore: false });

  await change(b, addTag('first'));
  await change(a, addTag('second'));
  await change(await newOrder(), addTag('never matched'));
  expect(await reader.step()).toEqual({
    nodes: [node(b, 'first'), node(a, 'second')],
    removed: [],
    cursor,
    hasMore: false,
  });
  await change(a, setChannel('elsewhere'));
  await owner.actor('order', c, [{ type: 'delete' }]);
  expect(await reader.drain()).toEqual({ nodes: [], removed: [a, c] });
  await change(a, addTag('no longer of interest'));
  expect(await reader.drain()).toEqual(NOTHING);
});

test('a batch of 1,001 and an order of 5,000 lines come whole, with exact numbers', async () => {
  const channel = unique();
  const lines = { ...inChannel(channel, { fields: ['unitPrice'] }), edge: 'orderLines', limit: 1000 };
  const readers = [await upToDate(owner, inChannel(channel)), await upToDate(owner, lines)];
  const entries = Array.from({ length: 1000 }, () => ({
    messages: [createOrder(null, setChannel(channel))],
  }));
  bodyOf(await owner.post('/resources/actors/order', entries));
  const unitPrice = exactNumber('12345678901234567.89');
  const long = await newOrder(setChannel(channel), ...deliveryWith(...Array(5000).fill({ unitPrice })));
  for (const reader of readers) await reader.drain();
  expect(readers.map(({ nodes }) => nodes.size)).toEqual([1001, 5000]);
  expect(readers[1].nodes).toEqual(await answerOf(owner, lines));
  await change(long, setChannel('elsewhere'));
  for (const reader of readers) await reader.drain();
  expect(readers.map(({ nodes }) => nodes.size)).toEqual([1000, 0]);
});

test('with `require`, a change that cannot decide over a node does not name it', async () => {
  const [channel, orderLineId] = [unique(), randomUUID()];
  const reader = await upToDate(
    owner,
    inChannel(channel, { navigate: [{ edge: 'orderLines', filter: 'quantity > 5', require: true }] }),
  );
  const id = await newOrder(setChannel(channel), ...deliveryWith({ orderLineId }));
  const setQuantity = (quantity) => change(id, { type: 'setOrderLineQuantity', orderLineId, quantity });
  await change(id, addTag('gift'));
  await setQuantity(2);
  expect(await reader.drain()).toEqual(NOTHING);
  await setQuantity(6);
  expect((await reader.drain()).nodes).toMatchObject([{ orderId: id }]);
  await setQuantity(1);
  expect(await reader.drain()).toEqual({ nodes: [], removed: [id] });
});

describe('a node whose way to the change is gone by the time of reading', () => {
  test('is removed, if its owner stopped matching before it was deleted', async () => {
    const [tag, orderLineId] = [unique(), randomUUID()];
    const id = await newOrder(addTag(tag), ...deliveryWith({ orderLineId }));
    const reader = await upToDate(owner, { edge: 'orderLines', filter: `order.tags anyof ['${tag}']` });
    await change(id, { type: 'removeTag', key: tag });
    await change(id, ...deliveryWith({}));
    await change(id, { type: 'deleteOrderLine', orderLineId });
    expect(await reader.drain()).toEqual({ nodes: [], removed: [orderLineId] });
  });

  test('comes again, if a linked node stopped matching before it was unlinked', async () => {
    const [channel, paymentId] = [unique(), randomUUID()];
    await owner.actor('payment', paymentId, [create({ currencyCode: 'SEK' })]);
    const id = await newOrder(setChannel(channel), { type: 'linkPayment', paymentId });
    const reader = await upToDate(owner, { edge: 'payments', node: { navigate: [inChannel(channel)] } });
    await change(id, setChannel('elsewhere'));
    await change(id, { type: 'unlinkPayment', paymentId });
    expect((await reader.drain()).nodes).toMatchObject([{ paymentId, orders: { nodes: [] } }]);
  });
});

test('a wait ends with an empty page when its replica is stopped', async () => {
  const reader = await upToDate(owner, inChannel('none'));
  const waiting = reader.ask({ waitSeconds: 30 });
  await reader.ask({ waitSeconds: 0.2 });
  await ordna.service('graph-query').stop();
  const answer = await waiting;
  await ordna.service('graph-query').start();
  expect(answer).toMatchObject({ status: 200, body: { ...NOTHING, hasMore: false } });
});

test('a write that commits late is not skipped, and holds nothing up', async () => {
  const channel = unique();
  const [slow, quick] = [await newOrder(setChannel(channel)), await newOrder(setChannel(channel))];
  const reader = await upToDate(owner, inChannel(channel));
  const endUnrelated = await holdLock(ordna.database, 'select pg_current_xact_id()');
  const commit = await holdWrite(ordna, slow, [addTag('slow')]);
  await change(quick, addTag('quick'));
  expect((await reader.drain()).nodes).toEqual([{ orderId: quick, tags: ['quick'] }]);
  await commit();
  expect((await reader.drain()).nodes).toEqual([{ orderId: slow, tags: ['slow'] }]);
  await endUnrelated();
});

test('a caller who may not read the id field still gets ids', async () => {
  const channel = unique();
  const orderId = await newOrder(setChannel(channel));
  await grant(ordna, user, ['graph/order:query', 'graph/order:field:tags']);
  expect((await new Reader(user, inChannel(channel)).drain()).nodes).toEqual([{ orderId, tags: [] }]);
});

describe('a caller learns nothing', () => {
  const payments = { edge: 'payments', node: { fields: ['chargedBalance'] } };
  let channel, own, other, hiddenPayment;

  beforeEach(async () => {
    [channel, hiddenPayment] = [unique(), randomUUID()];
    await grant(ordna, user, ['channelKey@graph'], { channelKey: [channel] });
    await owner.actor('payment', hiddenPayment, [create({ currencyCode: 'SEK' })]);
    own = await newOrder(setChannel(channel), { type: 'linkPayment', paymentId: hiddenPayment });
    other = await newOrder();
  });

  test('of hidden nodes, at the root or along a navigation', async () => {
    const ownPayment = randomUUID();
    await owner.actor('payment', ownPayment, [create({ currencyCode: 'SEK' }, setChannel(channel))]);
    const readers = [
      await upToDate(user, { edge: 'orders', limit: 1, node: { navigate: [payments] } }),
      await upToDate(user, { edge: 'payments', limit: 1, node: { navigate: [{ edge: 'orders' }] } }),
    ];
    const idle = await readers[0].step();
    await owner.actor('payment', hiddenPayment, [{ type: 'charge', body: { amount: 5 } }]);
    await change(other, { type: 'linkPayment', paymentId: ownPayment });
    await owner.actor('order', other, [{ type: 'delete' }]);
    for (const reader of readers) expect(await reader.step()).toMatchObject({ ...NOTHING, hasMore: false });
    const cursors = [idle.cursor, readers[0].cursor, (await readers[0].step()).cursor];
    expect([new Set(cursors).size, new Set(cursors.map(({ length }) => length)).size]).toEqual([3, 1]);
  });

  test('from a wait, which only a visible change ends', async () => {
    const reader = await upToDate(user, { edge: 'orders', node: { fields: ['tags'] } });
    const waiting = reader.step({ waitSeconds: 30 });
    await change(other, addTag('hidden'));
    expect(await reader.ask({ waitSeconds: 0.3 })).toMatchObject({ body: { ...NOTHING, hasMore: false } });
    await change(own, addTag('seen'));
    expect((await waiting).nodes).toEqual([{ orderId: own, tags: ['seen'] }]);
  });

  test('from a wait that outlasts their session or their rights', async () => {
    const token = await apiToken(ordna, user);
    const readers = [await upToDate(token, { edge: 'orders' }), await upToDate(user, { edge: 'orders' })];
    const waiting = readers.map((reader) => reader.ask({ waitSeconds: 30 }));
    await readers[0].ask({ waitSeconds: 0.2 });
    bodyOf(await token.post('/auth/logout'));
    await grant(ordna, user, ['channelKey@graph'], { channelKey: ['another'] });
    await change(own, addTag('too late'));
    expect((await Promise.all(waiting)).map(outcomeOf)).toEqual(['401 UNAUTHORIZED', EXPIRED]);
  });
});

test.each([
  [{ phrase: 'lantern' }, '$.query.phrase'],
  [{ orderBy: 'createdAt' }, '$.query.orderBy'],
  [{ count: true }, '$.query.count'],
  [{ limit: 0 }, '$.query.limit'],
  [{ filter: 'createdAt > now - 1 day' }, '$.query.filter'],
  [{ filter: 'createdAt during today' }, '$.query.filter'],
  [{ node: { navigate: [{ edge: 'deliveries', phrase: 'x' }] } }, '$.query.node.navigate[0].phrase'],
  [
    { node: { navigate: [{ edge: 'deliveries', filter: 'createdAt < now' }] } },
    '$.query.node.navigate[0].filter',
  ],
  [{ node: { navigate: [{ edge: 'deliveries', alias: 'orderId' }] } }, '$.query.node.navigate'],
])('refuses %j', async (part, path) => {
  const { status, body } = await owner.post(FEED, { query: { edge: 'orders', ...part } });
  expect([status, body.error.code, body.error.details.path]).toEqual([400, 'INVALID_QUERY', path]);
});

describe('a cursor', () => {
  const query = inChannel('none');

  test('fits its own query with any limit, and no other', async () => {
    const { cursor } = await upToDate(owner, query);
    const { firstCursor } = (await owner.graph([{ edge: 'identities' }])).identities;
    const outcomes = [
      { query: { node: query.node, limit: 7, filter: query.filter, edge: 'orders', phrase: null }, cursor },
      { query: inChannel('other'), cursor },
      { query, cursor: cursor.slice(0, -4) },
      { query, cursor: firstCursor },
      { query, cursor, waitSeconds: 31 },
    ].map(async (body) => outcomeOf(await owner.post(FEED, body)));
    expect(await Promise.all(outcomes)).toEqual([
      '200',
      NO_CURSOR,
      NO_CURSOR,
      NO_CURSOR,
      '400 INVALID_REQUEST',
    ]);
    expect(outcomeOf(await owner.post('/resources/graph', [{ edge: 'orders', after: cursor }]))).toBe(
      NO_CURSOR,
    );
  });

  test('expires with a definition that it depends on, and with no other', async () => {
    const define = async (name, key) =>
      bodyOf(
        await owner.put(`/resources/registry/graph/order/fields/${name}`, {
          type: 'text',
          source: `dynamic->'${key}'`,
        }),
      );
    await define('shown', 'a');
    const reader = await upToDate(owner, inChannel('none', { fields: ['shown'] }));
    await define('unrelated', 'b');
    expect(outcomeOf(await reader.ask())).toBe('200');
    await define('shown', 'c');
    expect(outcomeOf(await reader.ask())).toBe(EXPIRED);
  });

  test('expires once the store has lost a change that its reader saw', async () => {
    const before = await upToDate(owner, query);
    const [{ head }] = await ordna.database.query('select max(sequence) as head from change_log');
    await newOrder();
    const after = await upToDate(owner, query);
    await ordna.database.query('delete from change_log where sequence > $1', [head]);
    expect(outcomeOf(await after.ask())).toBe(EXPIRED);
    // New writes take the lost sequences.
    await newOrder();
    await newOrder();
    expect([outcomeOf(await before.ask()), outcomeOf(await after.ask())]).toEqual(['200', EXPIRED]);
  });
});

test('sign-ins and erasures reach a feed of identities, and the log keeps nothing of who was erased', async () => {
  const name = unique('Zelda');
  const query = (filter) => ({ edge: 'identities', filter, node: { fields: ['lastActiveAt'] } });
  const readers = [
    await upToDate(owner, query(`name startsWith '${name}'`)),
    await upToDate(owner, query('lastActiveAt != null')),
  ];
  const active = await ordna.userWith([]);
  const { id, path } = await createPrincipal(owner, { name });
  bodyOf(await owner.patch(path, { name: `${name} Holm`, etag: '*' }));
  const expectRight = async () => {
    for (const reader of readers) await reader.drain();
    for (const reader of readers) expect(reader.nodes).toEqual(await answerOf(owner, reader.query));
  };
  await expectRight();
  expect([readers[0].nodes.has(id), readers[1].nodes.has(active.id)]).toEqual([true, true]);
  bodyOf(await login(ordna, active));
  await expectRight();
  for (const each of [id, active.id]) bodyOf(await owner.delete(`/resources/iam/principals/${each}`));
  await expectRight();
  expect([
    await tablesHolding(ordna.database, name),
    await tablesHolding(ordna.database, active.email),
  ]).toEqual([[], []]);
});

test('a replay that repairs a row reaches the feed', async () => {
  const channel = unique();
  const id = await newOrder(setChannel(channel), addTag('right'));
  await ordna.database.query(`update orders set tags = '{wrong}' where id = $1`, [id]);
  const reader = await upToDate(owner, inChannel(channel));
  bodyOf(await owner.post('/resources/replay'));
  expect((await reader.step({ waitSeconds: 30 })).nodes).toEqual([{ orderId: id, tags: ['right'] }]);
});

test('changes expire after the retention, and only the cursors that needed them', async () => {
  await ordna.restartWith({ ORDNA_CHANGE_RETENTION_DAYS: '0.000001' });
  const id = await newOrder();
  const behind = await upToDate(owner, inChannel('none'));
  await change(id, addTag('a'));
  await change(id, addTag('b'));
  const current = await upToDate(owner, inChannel('none'));
  // A reader's start is itself a change, an audit entry, so this makes the newest one an order's.
  await change(id, addTag('c'));
  await current.drain();
  await waitFor(async () => (await ordna.database.query('select from change_log')).length === 1);
  expect([outcomeOf(await behind.ask()), outcomeOf(await current.ask())]).toEqual([EXPIRED, '200']);
  expect(await ordna.database.query('select id from former_rows')).toEqual([{ id }]);
});
