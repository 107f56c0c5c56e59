import * as fc from 'fast-check';
import { bodyOf, startOrdna } from '#testing';
import { grant, rights } from './support/grant-oracle.js';
import { ordering, pageBothWays } from './support/query-oracle.js';
import { defineFields, sampleOrders, storeOrders } from './support/sample-orders.js';

const orders = await sampleOrders(30, 3);
const newestFirst = ordering([['createdAt', 'desc']], 'orderId');
const ofChannel = (channel) => newestFirst.sort(orders.filter(({ channelKey }) => channelKey === channel));

let ordna, user;
const as = (aces, attributes) => grant(ordna, user, aces, attributes);
const post = (navigation) => user.post('/resources/graph', [navigation]);
const apply = (id, ...commands) =>
  ordna.owner.actor('order', id, [{ type: 'applyCommands', body: { commands } }]);
const forbidden = (required) => ({
  status: 403,
  body: { error: { code: 'FORBIDDEN', details: { required } } },
});

beforeAll(async () => {
  ordna = await startOrdna();
  await storeOrders(ordna.owner, orders);
  await defineFields(ordna.owner, { grade: 'enum' });
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

it('needs query on every navigation, and field on every selected field', async () => {
  await as(['graph/order:query', 'graph/order:field:orderNumber', 'graph/orderLine:field']);
  expect(
    (await post({ edge: 'orders', filter: 'orderTotal > 0', orderBy: 'orderTotal', count: true })).status,
  ).toBe(200);
  expect(await post({ edge: 'orderLines' })).toMatchObject(forbidden('graph/orderLine:query'));
  expect(await post({ edge: 'orders', node: { navigate: [{ edge: 'deliveries' }] } })).toMatchObject(
    forbidden('graph/delivery:query'),
  );
  expect(await post({ edge: 'orders', node: { fields: ['orderTotal'] } })).toMatchObject(
    forbidden('graph/order:field:orderTotal'),
  );
  expect(await post({ edge: 'orders', node: { fields: ["dynamic->'grade'"] } })).toMatchObject(
    forbidden('graph/order:field:dynamic:grade'),
  );
  expect(await user.post('/graphql', { query: '{ orders { nodes { orderTotal } } }' })).toMatchObject(
    forbidden('graph/order:field:orderTotal'),
  );
});

it('shows and suggests only the names that the caller may see', async () => {
  await as(['graph/order:query', 'graph/order:field:orderNumber']);
  expect(bodyOf(await user.get('/resources/graph/meta'))).toEqual({
    sets: { orders: 'order' },
    nodes: { order: { fields: { orderNumber: expect.anything() }, edges: {} } },
  });
  const answers = [
    await post({ edge: 'orders', node: { fields: ['customerNumbr'] } }),
    await post({ edge: 'paymnts' }),
    await user.post('/graphql', { query: '{ orders { nodes { customerNumbr } } }' }),
    await user.post('/graphql', { query: '{ __schema { types { name fields { name } } } }' }),
    await user.post('/resources/graph/query?format=csv', { resource: 'order' }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([400, 400, 400, 200, 200]);
  for (const { text } of answers) expect(text).not.toMatch(/customerNumber|payments/);
});

it('gives a whole object its permitted keys', async () => {
  const { orderId } = orders[0];
  await apply(orderId, { type: 'setDynamicFields', fields: { open: 1, secret: 2 } });
  await as(['graph/order:query', 'graph/order:field:dynamic:open', 'graph/order:field:invoiceAddress:name']);
  const { body } = await post({
    edge: 'orders',
    filter: `orderId == ${orderId}`,
    node: { fields: ['dynamic', 'invoiceAddress'] },
  });
  expect(body.orders.nodes).toEqual([
    { dynamic: { open: 1 }, invoiceAddress: { name: orders[0]['invoiceAddress.name'] } },
  ]);
});

it('lets an attribute ACE grant nothing without the field, the value or the attribute', async () => {
  await as(['channelKey@graph'], { channelKey: ['NYC'] });
  expect((await post({ edge: 'orders', count: true })).body.orders.totalCount).toBe(ofChannel('NYC').length);
  expect((await post({ edge: 'skus' })).status).toBe(403);
  await as(['channelKey@graph'], { customerNumber: ['NYC'] });
  expect((await post({ edge: 'orders' })).status).toBe(403);
});

it('takes any field as an attribute, and lists the enum values of visible nodes only', async () => {
  await as(['grade@graph/order', 'orderTotal@graph/order'], { grade: ['A'], orderTotal: ['not a number'] });
  expect((await post({ edge: 'orders', count: true })).body.orders.totalCount).toBe(
    orders.filter(({ grade }) => grade === 'A').length,
  );
  expect((await user.get('/resources/graph/meta')).body.nodes.order.fields.grade.values).toEqual(['A']);
});

it('pages by a field that the caller may not read, with cursors that do not hold it', async () => {
  await as(['graph/order:query', 'graph/order:field:orderNumber']);
  const cursors = [];
  const nodes = await pageBothWays(async (paging) => {
    const { orders: page } = (
      await post({
        edge: 'orders',
        orderBy: 'invoiceAddress.name',
        count: true,
        ...paging,
        node: { fields: ['orderNumber'] },
      })
    ).body;
    if (page.lastCursor) cursors.push(page.lastCursor);
    return page;
  }, 4);
  const expected = ordering([['invoiceAddress.name', 'asc']], 'orderId').sort(orders);
  expect(nodes).toEqual(expected.map(({ orderNumber }) => ({ orderNumber })));
  expect(new Set(cursors.map(({ length }) => length)).size).toBe(1);
  for (const cursor of cursors)
    expect(Buffer.from(cursor.slice(1), 'base64url').toString()).not.toMatch(/Lee|Müller|null/);
});

it('makes filters, orderings and plain cursors need field under strictFilters', async () => {
  bodyOf(await ordna.owner.put('/resources/registry/graph/strictFilters', true));
  await as(
    ['graph/order:query', 'graph/order:field:orderNumber', 'channelKey@graph/order:field:orderState'],
    { channelKey: ['NYC'] },
  );
  expect((await post({ edge: 'orders', filter: 'orderTotal > 0' })).status).toBe(403);
  expect((await post({ edge: 'orders', orderBy: 'orderTotal' })).status).toBe(403);
  const { lastCursor } = (await ordna.owner.graph([{ edge: 'orders', limit: 1 }])).orders;
  expect((await post({ edge: 'orders', after: lastCursor })).status).toBe(400);

  const partlyReadable = orders.map((order) => ({
    ...order,
    orderState: order.channelKey === 'NYC' ? order.orderState : null,
  }));
  const { body } = await post({
    edge: 'orders',
    filter: "orderState != 'pending'",
    orderBy: 'orderState',
    node: { fields: ['orderNumber'] },
  });
  const expected = ordering([['orderState', 'asc']], 'orderId').sort(
    partlyReadable.filter(({ orderState }) => orderState !== 'pending'),
  );
  expect(body.orders.nodes).toEqual(expected.map(({ orderNumber }) => ({ orderNumber })));
  await ordna.owner.delete('/resources/registry/graph/strictFilters');
});

describe('under random grants', () => {
  const lines = { edge: 'orderLines', count: true, node: { fields: ['description'] } };
  const NESTED = {
    edge: 'orders',
    count: true,
    node: {
      fields: ['orderNumber'],
      navigate: [{ edge: 'deliveries', count: true, require: true, node: { navigate: [lines] } }],
    },
  };

  it('shows exactly the rows and values that the grants cover', async () => {
    const property = fc.asyncProperty(
      rights(orders, { everyField: true }),
      async ({ aces, attributes, may }) => {
        await as(aces, attributes);
        const visible = (type, nodes, shown) => {
          const seen = nodes.filter((node) => may(type, node, 'query'));
          return { totalCount: seen.length, nodes: seen.map(shown) };
        };
        const value = (type, node, field) => ({
          [field]: may(type, node, `field:${field}`) ? node[field] : null,
        });
        const withDelivery = orders.filter(({ deliveries }) =>
          deliveries.some((delivery) => may('delivery', delivery, 'query')),
        );
        expect(bodyOf(await post(NESTED)).orders).toMatchObject(
          visible('order', newestFirst.sort(withDelivery), (order) => ({
            ...value('order', order, 'orderNumber'),
            deliveries: visible('delivery', order.deliveries, ({ orderLines }) => ({
              orderLines: visible('orderLine', orderLines, (line) => value('orderLine', line, 'description')),
            })),
          })),
        );
      },
    );
    await fc.assert(property, { seed: 21, numRuns: 40 });
  });

  it('never changes an answer when data changes that the caller may not query', async () => {
    const upwards = {
      edge: 'orderLines',
      orderBy: 'quantity',
      count: true,
      limit: 5,
      filter: 'not order.orderTotal > 5',
      node: { navigate: [{ edge: 'order', node: { fields: ['orderTotal'] } }] },
    };
    const aggregates = {
      sales: {
        by: ['order.grade', 'order.createdAt.month'],
        sum: ['orderLineTotal'],
        max: ['order.orderTotal'],
      },
      all: { avg: ['quantity'], distinct: ['order.orderId'] },
    };
    const answers = () =>
      Promise.all([
        user.post('/resources/graph', [NESTED, { ...upwards, aggregates }]),
        user.post('/resources/graph?format=csv', [NESTED]),
        user.post('/resources/graph/query', { resource: 'delivery' }),
        user.post('/graphql', {
          query:
            '{ deliveries { totalCount lastCursor nodes { order(require: true) { orderLines { totalCount } } } } }',
        }),
        user.get('/resources/graph/meta'),
      ]).then((all) => all.map(({ status, text, headers }) => [status, text, headers.get('total-count')]));

    let round = 0;
    let changes = 0;
    const property = fc.asyncProperty(
      rights(orders, { everyField: true }),
      async ({ aces, attributes, may }) => {
        await as(aces, attributes);
        const before = await answers();
        expect(before.map(([status]) => status)).toEqual(Array(5).fill(200));

        const isHidden = (order) =>
          !may('order', order, 'query') &&
          !order.deliveries.some((delivery) => may('delivery', delivery, 'query')) &&
          !order.orderLines.some((line) => may('orderLine', line, 'query'));
        const added = (await sampleOrders(6, 100 + round++)).filter(isHidden);
        if (added.length > 0) await storeOrders(ordna.owner, added);
        const changed = orders.filter(isHidden).slice(0, 3);
        for (const { orderId, orderLines } of changed) {
          const quantities = orderLines.map(({ orderLineId }) => ({
            type: 'setOrderLineQuantity',
            orderLineId,
            quantity: round,
          }));
          await apply(orderId, { type: 'setDynamicFields', fields: { grade: `G${round}` } }, ...quantities);
        }
        changes += added.length + changed.length;
        expect(await answers()).toEqual(before);
      },
    );
    await fc.assert(property, { seed: 22, numRuns: 40 });
    expect(changes).toBeGreaterThan(20);
  });
});
