import { addTag, apply, create, createOrder, rewind, setChannel, setFields, startOrdna } from '#testing';
import { historyOf, idOf, nodesOf, orderOf, outcomeOf } from './reading.js';

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ replicas: { 'search-indexer': 0 } });
  owner = ordna.owner;
});
afterAll(() => ordna?.stop());

const at = (key) => `/resources/registry/${key}`;
const put = async (key, value, client = owner) => outcomeOf(await client.put(at(key), JSON.stringify(value)));
const remove = async (key) => outcomeOf(await owner.delete(at(key)));
const field = (key, type = 'text') => ({ type, source: `dynamic->'${key}'` });

describe('the registry', () => {
  test.each(['null', '"text"', 'false', '{"b":12345678901234567.890,"a":[1e400]}'])(
    'keeps %s as written',
    async (json) => {
      await owner.post(at('values/one'), json);
      expect((await owner.get(at('values/one'))).text).toBe(`{"key":"values/one","value":${json}}`);
      const listed = await owner.get(at('values/?searchType=prefix'));
      expect(listed.text).toBe(`[{"key":"values/one","value":${json}}]`);
      expect(listed.headers.get('content-type')).toContain('application/json');
    },
  );

  test('lists by prefix, appends nothing for the same value, and removes', async () => {
    for (const key of ['list/a', 'list/b/c', 'lis_', 'list/a']) await put(key, 1);
    expect((await owner.get(at('list/b?searchType=prefix'))).body).toEqual([{ key: 'list/b/c', value: 1 }]);
    expect((await owner.get(at('lis_?searchType=prefix&index=true'))).body).toEqual(['lis_']);
    expect(await ordna.database.query(`select from event_commits where stream_id = 'list/a'`)).toHaveLength(
      1,
    );
    expect([await remove('list/a'), await remove('list/a')]).toEqual([204, '404 NOT_FOUND']);
    expect(outcomeOf(await owner.get(at('list/a')))).toBe('404 NOT_FOUND');
  });

  test.each([
    ['graph/order/fields/x', field('x', 'numbr'), "Did you mean 'number'?"],
    ['graph/ordr/fields/x', field('x'), "Did you mean 'order'?"],
    ['graph/order/fields/orderNumber', field('x'), 'already has'],
    ['graph/order/search', { fields: { nope: 'text' } }, "no order field 'nope'"],
    ['actors/asset/types/x', { graphSetName: 'orders' }, 'already exists'],
    ['graph/strictFilters', 'yes', 'boolean'],
    ['a//b', 1, 'not a registry key'],
  ])('refuses a bad value at %s', async (key, value, cause) => {
    const { status, body } = await owner.put(at(key), JSON.stringify(value));
    expect([status, body.error.message]).toEqual([400, expect.stringContaining(cause)]);
  });

  test('keeps a key that another depends on, also against a concurrent change', async () => {
    const search = { fields: { colour: 'text' } };
    await put('graph/sku/fields/colour', field('colour'));
    await put('system/graph/sku/search', search);
    expect((await owner.get(at('graph/sku/search'))).body).toEqual({
      key: 'graph/sku/search',
      value: search,
    });
    expect(await remove('graph/sku/fields/colour')).toBe('409 REGISTRY_KEY_IN_USE');

    for (let round = 0; round < 5; round++) {
      await remove('graph/sku/search');
      await put('graph/sku/fields/colour', field('colour'));
      const outcomes = await Promise.all([
        put('graph/sku/search', search),
        remove('graph/sku/fields/colour'),
      ]);
      expect(outcomes.filter((outcome) => typeof outcome === 'number')).toHaveLength(1);
    }
  });

  test('refuses search edges that multiply past the limit, and lets a store that has them be mended', async () => {
    const edges = Array.from({ length: 16 }, (_, index) => `parallel${index}`);
    const steps = { payment: 'skus', sku: 'assets', asset: 'tickets' };
    for (const [node, relatedSet] of Object.entries(steps)) {
      const edge = { field: `${node}Id`, relatedSet, cardinality: 'single' };
      for (const name of edges) await put(`graph/${node}/edges/${name}`, edge);
    }
    const search = (node, value = { edges }) => put(`graph/${node}/search`, value);
    expect([await search('payment'), await search('sku')]).toEqual([200, 200]);
    expect(await search('asset')).toBe('400 INVALID_REGISTRY_VALUE');

    await search('asset', {});
    await ordna.database.query(`update registry_entries set value = $1 where key = 'graph/asset/search'`, [
      JSON.stringify({ edges }),
    ]);
    expect(await search('sku', { edges: edges.slice(1) })).toBe(200);
    for (const node of Object.keys(steps)) expect(await remove(`graph/${node}/search`)).toBe(204);
  });

  test('shows and changes only what a grant covers, under either spelling', async () => {
    const user = await ordna.userWith(['registry/mine:read', 'registry/graph/asset/search:write']);
    for (const key of ['mine/a', 'mineral']) await put(key, 1);
    expect((await user.get('/resources/registry?index=true')).body).toEqual(['mine/a']);
    expect(outcomeOf(await user.get(at('absent')))).toBe('403 FORBIDDEN');
    expect(await put('mine/a', 2, user)).toBe('403 FORBIDDEN');
    expect(await put('system/graph/asset/search', { fields: { assetNumber: 'keyword' } }, user)).toBe(200);
  });
});

test('a typed actor has its set, items and relations at once, and holds its type in place', async () => {
  const key = 'actors/ticket/types/rma';
  const bare = { graphSetName: 'rmas', defaultNumberPrefix: 'RMA' };
  const send = async (id, messages) =>
    outcomeOf(await owner.post(`/resources/actors/ticket/${id}`, messages));
  const relate = (nodeId) => ({ type: 'createRelation', relationKey: 'order', nodeId });
  expect(await send('new', [create({ typeKey: 'rma' })])).toBe('400 UNDEFINED_TICKET_TYPE');

  await put(key, {
    ...bare,
    items: { line: { graphSetName: 'rmaLines', edgeName: 'lines' } },
    relations: { order: { node: 'order', cardinality: 'single' } },
  });
  const orderId = idOf(await owner.actor('order', 'T1', [createOrder()]));
  const item = { type: 'createItem', itemTypeKey: 'line', dynamic: { reason: 'dent' } };
  const id = idOf(
    await owner.actor('ticket', 'new', [
      create({ typeKey: 'rma' }, item, relate(orderId), setChannel('web')),
      { type: 'complete' },
    ]),
  );
  const navigate = [
    { edge: 'lines', node: { fields: ['dynamic', 'channelKey'] } },
    { edge: 'order', node: { fields: ['orderNumber'] } },
  ];
  expect(await nodesOf(owner, 'rmas', undefined, ['ticketNumber', 'ticketState'], navigate)).toMatchObject([
    {
      ticketNumber: expect.stringMatching(/^RMA\d+$/),
      ticketState: 'completed',
      lines: { nodes: [{ dynamic: { reason: 'dent' }, channelKey: 'web' }] },
      order: { orderNumber: 'T1' },
    },
  ]);
  expect(await send(id, [apply(relate(id))])).toBe('404 NOT_FOUND');
  expect([await put(key, bare), await remove(key)]).toEqual(Array(2).fill('409 REGISTRY_KEY_IN_USE'));
  await owner.actor('ticket', id, [{ type: 'delete' }]);
  expect(await remove(key)).toBe(204);
});

describe('access to actors', () => {
  const senderFor = async (aces, attributes?) => {
    const user = await ordna.userWith(aces, attributes);
    const send = (id, ...messages) => user.post(`/resources/actors/order/${id}`, messages);
    return { user, send, status: async (...request) => (await send(...request)).status };
  };

  test('goes by actor, message and command', async () => {
    const id = idOf(await owner.actor('order', 'P1', [createOrder()]));
    await owner.actor('order', 'P2', [createOrder()]);
    const { user, status } = await senderFor([
      `actors/order/${id}:applyCommands:addTag`,
      'actors/order:create:addTag',
    ]);
    expect(await status('P1', apply(addTag('a')))).toBe(200);
    expect(await status('P1', apply(addTag('b'), setChannel('x')))).toBe(403);
    expect(await status('P1', { type: 'delete' })).toBe(403);
    expect(await status('P2', apply(addTag('a')))).toBe(403);
    expect(await status('new', createOrder(undefined, addTag('a')))).toBe(200);
    expect(await status('new?preview', createOrder(undefined, setChannel('x')))).toBe(403);
    expect((await user.post('/resources/actors/sku', [])).status).toBe(403);
    expect((await user.post('/resources/replay')).status).toBe(403);
    expect((await orderOf(owner, 'P1', ['tags'])).tags).toEqual(['a']);
    expect((await historyOf(owner, 'order', id)).at(-1).identityId).toBe(user.id);
  });

  test('needs an attribute to hold before and after', async () => {
    await owner.actor('order', 'Q1', [createOrder(undefined, setChannel('other'))]);
    await owner.actor('order', 'Q2', [createOrder(undefined, setChannel('other'))]);
    await owner.actor('order', 'Q2', [apply(setChannel('own'))]);
    const { user, send, status } = await senderFor(['channelKey@actors/order'], { channelKey: ['own'] });
    expect(await status('new', createOrder(undefined, setChannel('own')))).toBe(200);
    expect(await status('new', createOrder())).toBe(403);
    expect(await status('Q1', apply(setChannel('own')))).toBe(403);
    expect(await status('Q2', apply(setChannel('other')))).toBe(403);
    const refusal = await user.post('/resources/actors/order/Q2', [apply(setChannel('other'))]);
    expect(refusal.body.error.message).toContain('limited by an attribute');
    expect(await status('Q2', rewind((await historyOf(user, 'order', 'Q2'))[0]))).toBe(403);

    const failing = apply({ type: 'setOrderState', orderState: 'cancelled' }, { type: 'createDelivery' });
    expect((await send('Q1', failing)).text).toBe((await send('Q9', failing)).text.replaceAll('Q9', 'Q1'));

    const entries = ['Q1', 'Q2'].map((id) => ({ id, messages: [{ type: 'delete' }] }));
    const { results } = (await user.post('/resources/actors/order', entries)).body;
    expect(results.map((result) => result.status)).toEqual([403, 200]);
  });

  test('is checked again for a repeated Idempotency-Key', async () => {
    for (const number of ['K1', 'K2', 'K3'])
      await owner.actor('order', number, [createOrder(null, setChannel('own'))]);
    const { user } = await senderFor(['channelKey@actors/order'], { channelKey: ['own'] });
    const grant = async (acl, channel = 'own') => {
      const principal = {
        properties: { email: user.email },
        acl,
        accessAttributes: { channelKey: [channel] },
      };
      expect((await owner.put(`/resources/iam/principals/${user.id}`, principal)).status).toBe(200);
    };
    const requests = Object.entries({
      history: ['/K1', [{ type: 'getCheckpoints' }]],
      tag: ['/K1', [apply(addTag('a'))]],
      delete: ['/K2', [{ type: 'delete' }]],
      batch: [
        '',
        [{ id: 'K3', messages: [{ type: 'getCheckpoints' }] }, { id: 'K9', messages: [apply()] }, {}],
      ],
      conflict: ['', [{ id: 'K3', ifMatch: '9', messages: [apply(addTag('a'))] }]],
    });
    const firstAnswers = {};
    const answered = async () => {
      const keys = [];
      for (const [key, [path, body]] of requests) {
        const { status, text } = await user.post(`/resources/actors/order${path}`, body, {
          'idempotency-key': key,
        });
        if (status === 403) continue;
        expect([status, text]).toEqual([200, (firstAnswers[key] ??= text)]);
        keys.push(key);
      }
      return keys;
    };
    const all = requests.map(([key]) => key);
    expect([await answered(), await answered()]).toEqual([all, all]);

    await owner.actor('order', 'K1', [apply(setChannel('moved'))]);
    expect(await answered()).toEqual(['tag', 'delete', 'batch', 'conflict']);
    await grant(['channelKey@actors/order'], 'other');
    expect(await answered()).toEqual([]);
    await grant(['actors/order/K1:applyCommands']);
    expect(await answered()).toEqual(['tag']);
    await grant(['actors/order']);
    expect(await answered()).toEqual(all);
  });

  test('repeats an answer about an actor that the same request deleted', async () => {
    await owner.actor('order', 'D1', [createOrder(null, setChannel('own'))]);
    const { user } = await senderFor(['channelKey@actors/order'], { channelKey: ['own'] });
    const deletion = { type: 'delete' };
    const requests = {
      '/D2': [createOrder(null, setChannel('own')), deletion],
      '': [
        { id: 'D1', ifMatch: '9', messages: [apply(addTag('a'))] },
        { id: 'D1', messages: [deletion] },
      ],
    };
    for (const [path, body] of Object.entries(requests)) {
      const send = () =>
        user.post(`/resources/actors/order${path}`, body, { 'idempotency-key': `gone${path}` });
      const [first, second] = [await send(), await send()];
      expect([first.status, second.status, second.text]).toEqual([200, 200, first.text]);
    }
  });

  test('takes a defined dynamic field as an attribute', async () => {
    await put('graph/order/fields/storeId', field('store', 'number'));
    await owner.actor('order', 'R1', [createOrder(undefined, setFields({ store: '7.0' }))]);
    await owner.actor('order', 'R2', [createOrder(undefined, setFields({ store: 8 }))]);
    const { status } = await senderFor(['storeId@actors/order'], { storeId: ['7'] });
    expect(await status('R1', apply(setFields({ store: 7 })))).toBe(200);
    expect(await status('R1', apply(setFields({ store: null })))).toBe(403);
    expect(await status('R2', apply(setFields({ store: 7 })))).toBe(403);
  });
});
