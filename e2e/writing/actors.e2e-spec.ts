import { exactNumber } from '#json';
import {
  addTag,
  apply,
  create,
  createOrder,
  deliveryWith,
  holdLock,
  rewind,
  setChannel,
  setFields,
  startOrdna,
  waitFor,
} from '#testing';
import { randomUUID } from 'node:crypto';
import { historyOf, idOf, nodesOf, orderOf, outcomeOf, times } from './reading.js';

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({
    replicas: { 'search-indexer': 0 },
    env: { ORDNA_LIMIT_ACTOR_BYTES: '3000000' },
  });
  owner = ordna.owner;
});
afterAll(() => ordna?.stop());

const send = (id, messages) => owner.post(`/resources/actors/order/${id}`, messages);
const lockOn = (ids) =>
  holdLock(ordna.database, `select from event_streams where stream_id = any('{${ids.join()}}') for update`);
const blockedOn = async (statement) =>
  (
    await ordna.database.query(
      `select from pg_stat_activity
        where datname = current_database() and wait_event_type = 'Lock' and strpos(query, $1) > 0`,
      [statement],
    )
  ).length;
const lines = (...fields) => [{ edge: 'orderLines', node: { fields } }];

describe('a request', () => {
  test('creates an order that the graph shows with exact amounts', async () => {
    const unitPrice = exactNumber('12345678901234567.89');
    const response = await send('new', [
      createOrder('A1', setChannel('web'), ...deliveryWith({ quantity: 2, unitPrice })),
    ]);
    expect(response.body).toEqual({
      paths: [
        expect.stringMatching(/^resources\/actors\/order\/[0-9a-f-]{36}$/),
        'resources/actors/order/A1',
      ],
      data: { create: 'OK' },
    });
    expect(response.headers.get('etag')).toBe('"1"');
    expect(response.headers.get('ordna-position')).toMatch(/^\d+$/);
    const order = JSON.stringify(
      await orderOf(owner, 'A1', ['orderTotal'], lines('unitPrice', 'channelKey')),
    );
    expect(order).toContain('"orderTotal":24691357802469135.78');
    expect(order).toContain('{"unitPrice":12345678901234567.89,"channelKey":"web"}');
  });

  test.each(['a/b c?d#é%', 'new', randomUUID(), '長'.repeat(255)])(
    'reaches an order by any number (%#)',
    async (number) => {
      const { paths } = await owner.actor('order', 'new', [createOrder(number)]);
      expect((await owner.post(`/${paths[1]}`, [{ type: 'delete' }])).body.paths).toEqual(paths);
    },
  );

  test('may choose the id or the number in the URL, once', async () => {
    const id = randomUUID();
    expect(idOf(await owner.actor('order', id.toUpperCase(), [createOrder()]))).toBe(id);
    expect((await send('A2', [createOrder()])).body.paths[1]).toBe('resources/actors/order/A2');
    expect(outcomeOf(await send(id, [createOrder()]))).toBe('409 ALREADY_EXISTS');
    expect(outcomeOf(await send('new', [createOrder('A2')]))).toBe('409 ALREADY_EXISTS');
    expect(outcomeOf(await send('A3', [createOrder('A4')]))).toBe('400 INVALID_MESSAGE_BODY');
  });

  test('is given a number that nobody has chosen', async () => {
    const generated = async () => Number((await send('new', [createOrder()])).body.paths[1].split('/O')[1]);
    const last = await generated();
    await times(4, (index) => owner.actor('order', 'new', [createOrder(`O${last + index + 1}`)]));
    expect(await generated()).toBe(last + 5);
  });

  test('keeps microseconds of createdAt, and lists later nodes first', async () => {
    const body = { currencyCode: 'SEK', taxIncluded: true, createdAt: '2020-02-29T01:00:00.123456+01:00' };
    await owner.actor('order', 'A5', [create(body, ...deliveryWith({}))]);
    const createdAt = '2020-02-29T00:00:00.123456Z';
    expect(await orderOf(owner, 'A5', ['createdAt'], lines('createdAt'))).toMatchObject({
      createdAt,
      orderLines: { nodes: [{ createdAt }] },
    });

    const ids = Array.from({ length: 40 }, () => randomUUID());
    const entry = (part) => ({
      messages: [
        createOrder(
          undefined,
          ...deliveryWith(...part.map((orderLineId) => ({ orderLineId, productNumber: 'ordered' }))),
        ),
      ],
    });
    await owner.post('/resources/actors/order', [entry(ids.slice(0, 20)), entry(ids.slice(20))]);
    const listed = await nodesOf(owner, 'orderLines', "productNumber == 'ordered'", ['orderLineId']);
    expect(listed.map((line) => line.orderLineId)).toEqual(ids.toReversed());
  });

  test('takes a 2 MB command, up to the limit on the size of an actor', async () => {
    const note = 'é'.repeat(1024 * 1024);
    await owner.actor('order', 'new', [createOrder('A6', setFields({ note }))]);
    expect((await orderOf(owner, 'A6', ['dynamic'])).dynamic.note === note).toBe(true);
    expect(outcomeOf(await send('A6', [apply(setFields({ more: note }))]))).toBe('400 LIMIT_EXCEEDED');
  });

  test('bounds the values in an actor and in a page of its history', async () => {
    const many = Array(260_000).fill({});
    const refusal = { code: 'LIMIT_EXCEEDED', details: { setting: 'ORDNA_LIMIT_ACTOR_VALUES' } };
    await owner.actor('order', 'new', [createOrder('Dense', setFields({ one: many }))]);
    expect((await send('Dense', [apply(setFields({ two: many }))])).body.error).toMatchObject(refusal);
    await owner.actor('order', 'Dense', [apply(setFields({ one: null, two: many }))]);
    expect((await send('Dense', [{ type: 'getCheckpoints' }])).body.error).toMatchObject(refusal);
    expect(await historyOf(owner, 'order', 'Dense', { limit: 1 })).toHaveLength(1);
  });

  test.each([
    [{}, 'INVALID_MESSAGE_BODY', '$: Expected an array'],
    [
      [{ type: 'creat' }],
      'INVALID_MESSAGE_BODY',
      "$[0].type: The actor takes no message 'creat'. Did you mean 'create'?",
    ],
    [[{ type: 'create' }], 'INVALID_MESSAGE_BODY', '$[0].body: A value is required'],
    [[create({ currencyCod: 'SEK' })], 'INVALID_MESSAGE_BODY', "Did you mean 'currencyCode'?"],
    [
      [create({ currencyCode: 'SEK', taxIncluded: true, createdAt: '2025-02-30' })],
      'INVALID_MESSAGE_BODY',
      'createdAt',
    ],
    [[createOrder('x'.repeat(256))], 'INVALID_MESSAGE_BODY', 'at most 255 characters'],
    [[createOrder('B', { type: 'addTags' })], 'INVALID_COMMAND', '$[0].body.commands[0].type'],
    [[createOrder('B', null)], 'INVALID_COMMAND', 'Expected a command'],
    [
      [createOrder('B', ...deliveryWith({ quantity: '2' }))],
      'INVALID_COMMAND',
      'commands[1].quantity: Expected a number',
    ],
    [[createOrder('B', ...deliveryWith({ unitPrice: 1e300 }))], 'INVALID_COMMAND', 'at most 64 digits'],
    [
      [createOrder('B'), apply({ type: 'linkPayment', paymentId: randomUUID() })],
      'NOT_FOUND',
      '$[1].body.commands[0]',
    ],
    [[createOrder('B'), { type: 'delete' }, apply(addTag('x'))], 'NOT_FOUND', 'deleted'],
    [[apply()], 'NOT_FOUND', "first message is 'create'"],
  ])('is refused whole, with the cause and its place (%#)', async (messages, code, cause) => {
    const { body } = await send('new', messages);
    expect(body.error).toMatchObject({ code, message: expect.stringContaining(cause) });
    expect(body.errors).toEqual([body.error]);
    expect(await orderOf(owner, 'B', ['orderId'])).toBeUndefined();
  });

  test('with a great many bad commands is refused at the first', async () => {
    const { body } = await send('new', [
      { type: 'applyCommands', body: { commands: Array(200_000).fill({}) } },
    ]);
    expect(body.error.details.path).toBe('$[0].body.commands[0].type');
  });

  test('saves nothing in a preview', async () => {
    expect(outcomeOf(await send('new?preview', [createOrder('A7')]))).toBe(200);
    expect(await orderOf(owner, 'A7', ['orderId'])).toBeUndefined();
  });
});

describe('history', () => {
  test('is appended to by a rewind, which can itself be rewound', async () => {
    const orderLineId = randomUUID();
    const state = () => orderOf(owner, 'H1', ['orderTotal', 'tags'], lines('orderLineId', 'createdAt'));
    await owner.actor('order', 'H1', [createOrder(undefined, ...deliveryWith({ orderLineId }))]);
    const first = await state();
    await owner.actor('order', 'H1', [apply({ type: 'deleteOrderLine', orderLineId }, addTag('empty'))]);
    const second = await state();

    const before = await historyOf(owner, 'order', 'H1');
    await owner.actor('order', 'H1', [rewind(before[0])]);
    expect(await state()).toEqual(first);
    await owner.actor('order', 'H1', [rewind(before[1])]);
    expect(await state()).toEqual(second);

    const after = await historyOf(owner, 'order', 'H1');
    expect(after.slice(0, 2)).toEqual(before);
    expect(after[2]).toMatchObject({ events: [{ type: 'Rewound', toVersion: 1 }] });
    expect(await historyOf(owner, 'order', 'H1', { after: after[0].checkpointId, limit: 2 })).toEqual(
      after.slice(1, 3),
    );
    expect(outcomeOf(await send('H2', [createOrder()]))).toBe(200);
    expect(outcomeOf(await send('H2', [rewind(after[0])]))).toBe('404 NOT_FOUND');

    await owner.actor('order', 'H2', [apply(...deliveryWith({ orderLineId }))]);
    expect(outcomeOf(await send('H1', [rewind(after[2])]))).toBe('409 DUPLICATE_ID');
  });

  test('may be rewound to more states than fit in memory, and is read again without its snapshot', async () => {
    const id = idOf(
      await owner.actor('order', 'H4', [createOrder(null, setFields({ bulk: 'x'.repeat(800_000) }))]),
    );
    const tags = ['a', 'b', 'c', 'd'];
    for (const tag of tags) await owner.actor('order', id, [apply(addTag(tag))]);
    const checkpoints = await historyOf(owner, 'order', id);
    await owner.actor(
      'order',
      id,
      [0, 4, 1, 2, 0, 3].map((at) => rewind(checkpoints[at])),
    );
    await owner.actor('order', id, [apply(addTag('later'))]);
    const rewound = (await historyOf(owner, 'order', id)).at(-2);
    await owner.actor('order', id, [rewind(rewound), rewind(rewound)]);
    expect((await orderOf(owner, 'H4', ['tags'])).tags).toEqual(['a', 'b', 'c']);

    await ordna.database.query(
      'update event_streams set snapshot = null, snapshot_version = null, snapshot_format = null where stream_id = $1',
      [id],
    );
    await owner.actor('order', id, [apply(addTag('last'))]);
    expect((await orderOf(owner, 'H4', ['tags'])).tags).toEqual(['a', 'b', 'c', 'last']);
  });

  test('ends with a delete, which frees the number but not the id', async () => {
    const id = idOf(
      await owner.actor('order', 'H3', [createOrder(undefined, ...deliveryWith({ productNumber: 'gone' }))]),
    );
    await owner.actor('order', 'H3', [{ type: 'delete' }]);
    expect(await nodesOf(owner, 'orderLines', "productNumber == 'gone'", ['orderLineId'])).toEqual([]);
    expect(outcomeOf(await send(id, [{ type: 'getCheckpoints' }]))).toBe('404 NOT_FOUND');
    expect(outcomeOf(await send(id, [createOrder()]))).toBe('409 ALREADY_EXISTS');
    expect(outcomeOf(await send('H3', [createOrder()]))).toBe(200);
  });
});

test('each entry of a batch commits or fails on its own', async () => {
  const delivery = deliveryWith({});
  const missing = { type: 'cancelDelivery', deliveryId: randomUUID() };
  const { body } = await owner.post('/resources/actors/order', [
    { messages: [createOrder('D1', ...delivery)] },
    { messages: [createOrder('D1')] },
    { messages: [createOrder('D2', ...delivery)] },
    { messages: [createOrder('D2', missing)] },
    { id: 'D1', messages: [apply(addTag('lost'), missing)] },
    { id: 'D1', messages: [apply(addTag('kept'))] },
    { mesages: [] },
    { id: 'D2', messages: [createOrder()] },
  ]);
  expect(body.results.map((result) => result.error?.code ?? result.status)).toEqual([
    200,
    'ALREADY_EXISTS',
    'DUPLICATE_ID',
    'NOT_FOUND',
    'NOT_FOUND',
    200,
    'INVALID_REQUEST',
    200,
  ]);
  expect(body.results[4].error.details.path).toBe('$[4].messages[0].body.commands[1]');
  expect(await orderOf(owner, 'D1', ['tags', 'orderTotal'])).toEqual({ tags: ['kept'], orderTotal: 10 });
});

test('a batch that is stored in slices sees its own writes, and a preview of it saves none', async () => {
  const bulky = (number) => createOrder(number, ...Array(11_000).fill(addTag('same')));
  const entries = [bulky('S1'), bulky('S1'), apply(addTag('later'))].map((message) => ({
    id: 'S1',
    messages: [message],
  }));
  const statuses = async (query) =>
    (await owner.post(`/resources/actors/order${query}`, entries)).body.results.map(
      (result) => result.status,
    );
  expect(await statuses('?preview')).toEqual([200, 409, 200]);
  expect(await statuses('')).toEqual([200, 409, 200]);
  expect((await orderOf(owner, 'S1', ['tags'])).tags).toEqual(['same', 'later']);
});

test('each entry that changes an actor has an ETag and a checkpoint of its own', async () => {
  await owner.actor('order', 'T1', [createOrder()]);
  const tagging = (tag, ifMatch?) => ({ id: 'T1', ifMatch, messages: [apply(addTag(tag))] });
  const etags = async (entries, query = '') =>
    (await owner.post(`/resources/actors/order${query}`, entries)).body.results.map(
      (result) => result.etag ?? result.status,
    );
  const entries = [tagging('a', '1'), tagging('a'), tagging('b', '2'), tagging('c', '2')];
  expect(await etags(entries, '?preview')).toEqual(['"1"', '"1"', '"1"', 409]);
  expect(await etags(entries)).toEqual(['"2"', '"2"', '"3"', 409]);
  expect(await etags([tagging('c', '2')])).toEqual([409]);

  const many = Array.from({ length: 40 }, (_, at) => tagging(`t${at}`));
  const listing = { id: 'T1', messages: [{ type: 'getCheckpoints' }] };
  const { results } = (await owner.post('/resources/actors/order', [...many, listing])).body;
  const history = await historyOf(owner, 'order', 'T1');
  expect([history.length, history]).toEqual([43, results.at(-1).data.getCheckpoints]);
  const snapshot = 'select snapshot_version from event_streams where stream_id = $1';
  expect(await ordna.database.query(snapshot, [idOf(results[0])])).toEqual([{ snapshot_version: 43 }]);
  await owner.actor('order', 'T1', [rewind(history[1])]);
  expect((await orderOf(owner, 'T1', ['tags'])).tags).toEqual(['a']);
});

describe('large actors', () => {
  const ids = [];
  beforeAll(async () => {
    const bulk = setFields({ bulk: 'x'.repeat(2_500_000) });
    for (let at = 0; at < 5; at++)
      ids.push(idOf(await owner.actor('order', `L${at}`, [createOrder(null, bulk)])));
  });

  test('are loaded a few at a time, while small writes go on', async () => {
    const releaseStreams = await lockOn(ids);
    const releaseRows = await holdLock(
      ordna.database,
      `select from orders where order_number like 'L_' for update`,
    );
    const writes = times(ids.length, (at) => send(ids[at], [apply(addTag('small'))]));
    await waitFor(async () => (await blockedOn('from event_streams')) === ids.length);
    await releaseStreams();
    // Two fit. The others wait for them, with no lock held.
    const unlocked = 'select from event_streams where stream_id = any($1) for update skip locked';
    await waitFor(
      async () =>
        (await blockedOn('update orders')) === 2 &&
        (await ordna.database.query(unlocked, [ids])).length === 3,
    );
    await owner.actor('order', 'new', [createOrder()]);
    await releaseRows();
    expect((await writes).map(outcomeOf)).toEqual(ids.map(() => 200));
  });

  test('are let go, unchanged, by a batch whose client hangs up', async () => {
    const release = await lockOn([ids[0]]);
    const client = new AbortController();
    const entries = Array.from({ length: 5000 }, (_, at) => ({
      id: 'L0',
      messages: [apply(setChannel(`c${at}`))],
    }));
    const batch = fetch(`${ordna.url}/resources/actors/order`, {
      method: 'POST',
      headers: { authorization: `Bearer ${owner.token}` },
      body: JSON.stringify(entries),
      signal: client.signal,
    });
    await waitFor(() => blockedOn('from event_streams'));
    client.abort();
    await expect(batch).rejects.toThrow();
    await release();
    await owner.actor('order', 'L0', [apply(addTag('after'))]);
    expect(await orderOf(owner, 'L0', ['channelKey'])).toEqual({ channelKey: null });
  });
});

test('an order leads to its payment and to the SKU of a line', async () => {
  const charge = (type, amount) => ({ type, body: { amount } });
  const paymentId = idOf(
    await owner.actor('payment', 'new', [
      create({ currencyCode: 'SEK' }),
      charge('charge', 10),
      charge('refund', 0.1),
    ]),
  );
  await owner.actor('sku', 'new', [create({ skuNumber: 'LAMP', name: 'Lamp' })]);
  await owner.actor('order', 'E1', [
    createOrder(undefined, { type: 'linkPayment', paymentId }, ...deliveryWith({ productNumber: 'LAMP' })),
  ]);
  const order = await orderOf(
    owner,
    'E1',
    [],
    [
      { edge: 'payments', node: { fields: ['chargedBalance'] } },
      { edge: 'orderLines', node: { navigate: [{ edge: 'sku', node: { fields: ['name'] } }] } },
    ],
  );
  expect(order).toMatchObject({
    payments: { nodes: [{ chargedBalance: 9.9 }] },
    orderLines: { nodes: [{ sku: { name: 'Lamp' } }] },
  });
});
