import { addTag, apply, create, createOrder, setChannel, setFields, startOrdna } from '#testing';
import { randomUUID } from 'node:crypto';
import { apiToken, createClient, createPrincipal, outcomeOf, pathOf, PRINCIPALS } from '../iam/iam-api.js';
import { historyOf, nodesOf } from '../writing/reading.js';
import {
  addOrder,
  addRepair,
  change,
  countOf,
  define,
  give,
  PORTAL,
  relate,
  REPAIRS,
  send,
  textField,
} from './shop.js';

const NYC = { channelKey: ['NYC'] };

let ordna, owner, manager, own;
const as = (accessAttributes, acl = []) => give(ordna, manager, { roles: [PORTAL], accessAttributes, acl });
const counts = (client, ...sets) => Promise.all(sets.map((set) => countOf(client, set)));
const statusOf = async (...request) => (await send(manager, ...request)).status;

beforeAll(async () => {
  ordna = await startOrdna();
  owner = ordna.owner;
  await define(owner, {
    'actors/ticket/types/repair': REPAIRS,
    'actors/ticket/types/note': { graphSetName: 'notes' },
    'graph/order/fields/region': textField('region'),
    'graph/ticket.repair/fields/workshop': textField('workshop'),
  });
  const fee = { type: 'createAdjustment', kind: 'fee', amount: 1 };
  const customer = (value) => ({ type: 'setCustomerNumber', value });
  own = await addOrder(owner, 'OWN', 'NYC', fee, customer('C1'), setFields({ region: 'east' }));
  await addOrder(owner, 'OTHER', 'BOS', fee, customer('C2'), setFields({ region: 'west' }));
  await addOrder(owner, 'NONE', null);
  await owner.actor('sku', 'MUG', [create({})]);
  for (const workshop of ['north', 'south'])
    await addRepair(owner, 'NYC', setFields({ workshop }), { type: 'createItem', itemTypeKey: 'part' });
  await owner.actor('ticket', 'new', [create({ typeKey: 'note' })]);
  manager = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

test('a store manager reads their own channel, and all of what has no channel field', async () => {
  await as(NYC);
  expect(await counts(manager, 'orders', 'deliveries', 'orderLines', 'adjustments', 'skus')).toEqual([
    1, 1, 1, 1, 1,
  ]);
  expect(await countOf(manager, 'orders', { phrase: 'line', phraseFields: '*' })).toBe(1);
  const [sku] = await nodesOf(manager, 'skus', undefined, [], [{ edge: 'orderLines', count: true }]);
  expect(sku.orderLines.totalCount).toBe(1);
  expect(JSON.stringify(await historyOf(manager, 'order', 'OWN'))).toBe(
    JSON.stringify(await historyOf(owner, 'order', 'OWN')),
  );
});

test('a store manager writes within their own channel, and to what has no channel field', async () => {
  await as(NYC);
  expect(await statusOf('order', 'OWN', apply(addTag('a')))).toBe(200);
  for (const number of ['OTHER', 'NONE', 'MISSING'])
    expect(await statusOf('order', number, apply(addTag('a')))).toBe(403);
  expect(await statusOf('order', 'OWN', apply(setChannel('BOS')))).toBe(403);
  expect(await statusOf('order', 'new?preview', createOrder())).toBe(403);
  expect(await statusOf('order', 'new?preview', createOrder(null, setChannel('NYC')))).toBe(200);
  expect(await statusOf('sku', 'MUG', apply({ type: 'setName', value: 'Mug' }))).toBe(200);
  expect(await statusOf('sku', 'MISSING', apply())).toBe(404);
});

test('without attributes the role holds everything, and with an empty list no node that has the field', async () => {
  await as({});
  expect(await counts(manager, 'orders')).toEqual([3]);
  await as({ channelKey: [] });
  expect((await manager.post('/resources/graph', [{ edge: 'orders' }])).status).toBe(403);
  expect(await statusOf('order', 'OWN', apply())).toBe(403);
  expect(await counts(manager, 'skus')).toEqual([1]);
});

test.each([{ customerNumber: ['C1'] }, { region: ['east'] }, { ...NYC, currencyCode: ['SEK'] }])(
  'under %j the parts of a hidden order are hidden too',
  async (attributes) => {
    await as(attributes);
    expect(await counts(manager, 'orders', 'deliveries', 'adjustments')).toEqual([1, 1, 1]);
    expect(await nodesOf(manager, 'orderLines', undefined, ['orderLineId'])).toEqual([
      { orderLineId: own.orderLineId },
    ]);
    expect(await countOf(manager, 'deliveries', { phrase: 'line', phraseFields: '*' })).toBe(1);
    expect([await statusOf('order', 'OWN', apply()), await statusOf('order', 'OTHER', apply())]).toEqual([
      200, 403,
    ]);
  },
);

test('a field that only a part has keeps them from changing, or linking to, a part that it hides', async () => {
  const mixed = await addOrder(owner, 'MIXED', 'BOS');
  const line = { type: 'createOrderLine', productNumber: 'VASE', quantity: 1, unitPrice: 1 };
  const orderLineId = randomUUID();
  await change(owner, 'order', 'MIXED', { ...line, deliveryId: mixed.deliveryId, orderLineId });
  await as({ productNumber: ['MUG'] });
  expect(await statusOf('order', 'OWN', apply())).toBe(200);
  expect(await statusOf('order', 'OWN', apply({ ...line, deliveryId: own.deliveryId }))).toBe(403);
  expect(await statusOf('order', 'MIXED', apply({ type: 'deleteOrderLine', orderLineId }))).toBe(403);
  const relating = (id) =>
    statusOf('ticket', 'new?preview', create({ typeKey: 'repair' }, relate('lines', id)));
  expect([await relating(mixed.orderLineId), await relating(orderLineId)]).toEqual([200, 404]);
  await owner.actor('order', 'MIXED', [{ type: 'delete' }]);
});

test('a field of one ticket type confines those tickets in the set of all tickets too', async () => {
  await as({ workshop: ['north'] });
  expect(await counts(manager, 'repairs', 'repairParts', 'notes', 'tickets')).toEqual([1, 1, 1, 2]);
});

test('no token of a store manager is less confined, and /resources/me says how', async () => {
  await as(NYC);
  const { aces } = (await manager.get('/resources/me')).body;
  expect(aces).toEqual(expect.arrayContaining(['channelKey?@graph:*', 'channelKey?@actors:*', 'registry:*']));
  for (const scope of [undefined, '*', 'graph', aces]) {
    expect(await counts(await apiToken(ordna, manager, { scope }), 'orders', 'skus')).toEqual([1, 1]);
  }
});

test('an index of confined nodes is not theirs to rebuild or verify', async () => {
  await as(NYC);
  const call = async (path) => (await manager.post(`/resources/graph/${path}`, {})).status;
  expect([await call('order/search/verify'), await call('order/search/update')]).toEqual([403, 403]);
  expect(await call('sku/search/verify')).toBe(200);
});

describe('a store manager who also holds iam', () => {
  beforeAll(() => as(NYC, ['iam']));

  test.each([
    { acl: ['graph'], accessAttributes: NYC },
    { acl: ['actors/order'], accessAttributes: NYC },
    { roles: [PORTAL] },
    { roles: [PORTAL], accessAttributes: { channelKey: ['NYC', 'BOS'] } },
    { roles: [PORTAL], accessAttributes: { currencyCode: ['SEK'] } },
  ])('cannot grant %j', async (rights) => {
    expect(outcomeOf(await manager.put(`${PRINCIPALS}/${randomUUID()}`, rights))).toBe('403 FORBIDDEN');
    expect((await owner.put(`${PRINCIPALS}/${randomUUID()}`, rights)).status).toBe(200);
  });

  test('hands on what they hold, and cannot then drop or widen the attribute, for others or themselves', async () => {
    const colleague = await createPrincipal(manager, { roles: [PORTAL], accessAttributes: NYC });
    await createPrincipal(manager, { acl: ['channelKey@graph/order'], accessAttributes: NYC });
    for (const path of [colleague.path, pathOf(manager)]) {
      for (const accessAttributes of [null, {}, { channelKey: ['NYC', 'BOS'] }])
        expect((await manager.patch(path, { accessAttributes, etag: '*' })).status).toBe(403);
    }
  });

  test('cannot touch a holder who is unconfined, or of another store', async () => {
    for (const accessAttributes of [{}, { channelKey: ['BOS'] }]) {
      const { path } = await createPrincipal(owner, { roles: [PORTAL], accessAttributes });
      expect((await manager.post(`${path}/password/reset`)).status).toBe(403);
      expect((await manager.patch(path, { accessAttributes: NYC, etag: '*' })).status).toBe(403);
    }
  });

  test('is free of all this without attributes', async () => {
    await as({}, ['iam']);
    const { path } = await createClient(manager, { roles: [PORTAL], accessAttributes: NYC });
    expect((await manager.put(path, { roles: [PORTAL], acl: ['graph'] })).status).toBe(200);
  });
});

test('the registry is no way out of a defined field', async () => {
  await as({ region: ['east'], orderDiscountTotal: ['0'] });
  const at = (key) => `/resources/registry/graph/${key}`;
  const edge = { field: 'orderId', relatedSet: 'orders', cardinality: 'single' };
  // The last stands for a client without attributes that a manager with `iam` could make.
  const callers = [
    manager,
    await apiToken(ordna, manager, { scope: 'registry' }),
    await ordna.userWith(['registry']),
  ];
  for (const caller of callers) {
    const answers = [
      await caller.delete(at('order/fields/region')),
      await caller.put(at('order/fields/region'), textField('other')),
      await caller.put(at('orderLine/fields/region'), textField('other')),
      await caller.put(at('order/edges/orderDiscountTotal'), edge),
    ];
    expect(answers.map(outcomeOf)).toEqual(Array(4).fill('403 FORBIDDEN'));
  }
  expect((await manager.put(at('order/fields/colour'), textField('colour'))).status).toBe(200);
  const type = { graphSetName: 'claims', items: { a: { graphSetName: 'claimItems', edgeName: 'items' } } };
  expect((await manager.put('/resources/registry/actors/ticket/types/claim', type)).status).toBe(200);
  expect((await owner.delete(at('order/fields/region'))).status).toBe(204);
});

test('the registry is no way to a hidden key of dynamic, through a field whose name is granted', async () => {
  const reader = ['registry', 'graph/order:query', 'graph/order:field:shade'];
  const defineShade = async (aces, key) =>
    (await (await ordna.userWith(aces)).put('/resources/registry/graph/order/fields/shade', textField(key)))
      .status;
  expect(await defineShade(reader, 'margin')).toBe(403);
  expect(await defineShade([...reader, 'graph/order:field:dynamic:shade'], 'shade')).toBe(200);
  expect(await defineShade(reader, 'margin')).toBe(403);
  expect(await defineShade(['registry'], 'colour')).toBe(200);
});
