import { addTag, apply, bodyOf, create, rewind, setChannel, setFields, startOrdna } from '#testing';
import { randomUUID } from 'node:crypto';
import { historyOf, nodesOf, orderOf } from '../writing/reading.js';
import {
  addOrder,
  addPayment,
  addRepair,
  change,
  countOf,
  define,
  GIFT_EDGE,
  give,
  linkPayment,
  relate,
  REPAIRS,
  send,
  textField,
  unlinkPayment,
} from './shop.js';

const HISTORY = { type: 'getCheckpoints' };
const AGENT = ['channelKey@actors/order', 'graph/order:query', 'graph/order:field:orderNumber'];

let ordna, owner, user;
const as = (...acl) => give(ordna, user, { acl, accessAttributes: { channelKey: ['NYC'] } });
const eventsOf = async (type, id) =>
  (await historyOf(user, type, id)).flatMap(({ events }) => events.map(({ v: _version, ...event }) => event));
const valuesIn = (events) => events.filter((event) => Object.keys(event).length > 1);

beforeAll(async () => {
  ordna = await startOrdna();
  owner = ordna.owner;
  await define(owner, {
    'actors/ticket/types/repair': REPAIRS,
    'graph/order/fields/weight': { type: 'number', source: "dynamic->'kg'" },
    'graph/order/fields/giftSku': textField('giftSku'),
    'graph/order/edges/gift': GIFT_EDGE,
    'graph/order/search': { fields: { orderNumber: 'keyword' }, edges: ['gift'] },
  });
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

describe('a history', () => {
  let order, payments;
  beforeAll(async () => {
    payments = [await addPayment(owner, 'NYC'), await addPayment(owner, 'BOS')];
    order = await addOrder(
      owner,
      'H1',
      'NYC',
      { type: 'setInvoiceAddress', name: 'Ann', email: 'ann@example.com' },
      setFields({ open: 1, secret: 2, kg: 3 }),
      ...payments.map(linkPayment),
    );
    await change(owner, 'order', 'H1', setFields({ kg: 'heavy' }));
    await change(owner, 'order', 'H1', { type: 'setOrderState', orderState: 'confirmed' });
  });

  test('keeps its checkpoints, and of their values those that the caller may read', async () => {
    await as(...AGENT);
    const frames = (checkpoints) => checkpoints.map(({ events: _events, ...frame }) => frame);
    expect(frames(await historyOf(user, 'order', 'H1'))).toEqual(
      frames(await historyOf(owner, 'order', 'H1')),
    );
    expect(await eventsOf('order', 'H1')).toEqual([
      { type: 'OrderCreated', orderNumber: 'H1' },
      { type: 'ChannelKeySet' },
      { type: 'InvoiceAddressSet' },
      { type: 'DynamicFieldsSet' },
      { type: 'DynamicFieldsSet' },
    ]);
  });

  test('goes key by key in addresses and dynamic fields, and by type in defined ones', async () => {
    const fields = ['invoiceAddress:name', 'dynamic:open', 'weight'].map(
      (name) => `graph/order:field:${name}`,
    );
    await as('actors', 'graph/order:query', ...fields);
    expect(valuesIn(await eventsOf('order', 'H1'))).toEqual([
      { type: 'InvoiceAddressSet', address: { name: 'Ann' } },
      { type: 'DynamicFieldsSet', fields: { open: 1, kg: 3 } },
    ]);
  });

  test('judges parts and linked nodes as the nodes that they are', async () => {
    const line = `graph/orderLine/${order.orderLineId}`;
    await as('actors', `${line}:query`, `${line}:field:quantity`, 'channelKey@graph/payment');
    expect(valuesIn(await eventsOf('order', 'H1'))).toEqual([
      { type: 'OrderLineCreated', quantity: 1 },
      { type: 'PaymentLinked', paymentId: payments[0] },
    ]);
  });

  test('of a ticket or a payment follows the same rules', async () => {
    const other = await addOrder(owner, 'H2', 'BOS');
    const item = { type: 'createItem', itemTypeKey: 'part', dynamic: { fault: 'dent' } };
    const id = await addRepair(owner, 'NYC', item, relate('orders', order.id), relate('orders', other.id));
    await owner.actor('ticket', id, [{ type: 'reject' }]);
    await owner.actor('payment', payments[0], [{ type: 'charge', body: { amount: 731 } }]);
    await as(
      'actors',
      'graph/ticket:query',
      'graph/ticket.repair.part:field:dynamic',
      'channelKey@graph/order',
    );
    expect(await eventsOf('ticket', id)).toEqual([
      { type: 'TicketCreated' },
      { type: 'ChannelKeySet' },
      { type: 'ItemCreated', dynamic: { fault: 'dent' } },
      { type: 'RelationCreated', relationKey: 'orders', nodeId: order.id },
    ]);
    expect(valuesIn(await eventsOf('payment', payments[0]))).toEqual([]);
  });

  test('is whole for a caller who may read each of its nodes, deleted parts included', async () => {
    const { orderLineId, deliveryId } = await addOrder(owner, 'H3', 'NYC', linkPayment(payments[0]));
    const price = { type: 'setOrderLinePrice', orderLineId, unitPrice: 3, amount: 2, discountTotal: 1 };
    await change(owner, 'order', 'H3', price, { type: 'deleteOrderLine', orderLineId });
    await change(owner, 'order', 'H3', { type: 'cancelDelivery', deliveryId });
    await owner.actor('order', 'H3', [rewind((await historyOf(owner, 'order', 'H3'))[1])]);
    await as('actors', 'channelKey@graph');
    expect((await send(user, 'order', 'H3', HISTORY)).text).toBe(
      (await send(owner, 'order', 'H3', HISTORY)).text,
    );
  });

  test('is not opened by moving the order into reach for the length of a request or a preview', async () => {
    await addOrder(owner, 'H4', 'BOS', { type: 'setCustomerNumber', value: 'SECRET' });
    await as('actors', 'channelKey@graph');
    const [into, back] = [apply(setChannel('NYC')), apply(setChannel('BOS'))];
    const entries = [into, HISTORY].map((message) => ({ id: 'H4', messages: [message] }));
    for (const answer of [
      await send(user, 'order', 'H4?preview', into, HISTORY),
      await user.post('/resources/actors/order?preview', entries),
      await send(user, 'order', 'H4', into, HISTORY, back),
    ]) {
      expect(answer.text).toContain('CustomerNumberSet');
      expect(answer.text).not.toContain('SECRET');
    }
  });
});

describe('an answer to a write', () => {
  let order, paymentId, ticketId;
  const refund = { type: 'refund', body: { amount: 1000 } };
  beforeAll(async () => {
    order = await addOrder(owner, 'SECRET-1', 'NYC', { type: 'setOrderState', orderState: 'cancelled' });
    paymentId = await addPayment(owner, 'NYC');
    await owner.actor('payment', paymentId, [{ type: 'charge', body: { amount: 731 } }]);
    ticketId = await addRepair(owner, 'NYC');
    await owner.actor('ticket', ticketId, [{ type: 'reject' }]);
  });

  test('names a state or a balance only to a caller who may read it', async () => {
    const { id, deliveryId } = order;
    const line = { type: 'createOrderLine', deliveryId, productNumber: 'A', quantity: 1, unitPrice: 1 };
    const errorsOf = async (client) => {
      const answers = [
        await send(client, 'payment', paymentId, refund),
        await send(client, 'ticket', ticketId, { type: 'complete' }),
        await send(client, 'order', id, apply({ type: 'setOrderState', orderState: 'confirmed' })),
        await send(client, 'order', id, apply({ type: 'createDelivery' })),
        await send(client, 'order', id, apply({ type: 'completeDelivery', deliveryId })),
        await send(client, 'order', id, apply(line)),
      ];
      return answers.map(({ body }) => body.error);
    };
    const told = await errorsOf(owner);
    const telling = expect.stringMatching(/731|rejected|cancelled/);
    expect(told.map(({ message }) => message)).toEqual(Array(6).fill(telling));

    await as('actors', 'graph:query');
    expect(await errorsOf(user)).toEqual(
      told.map((error) => ({ ...error, message: expect.not.stringMatching(/731|rejected|cancelled/) })),
    );
    await as('actors', 'channelKey@graph');
    expect(await errorsOf(user)).toEqual(told);
  });

  test('has the number in its paths if the caller gave it, made it or may read it', async () => {
    const pathsOf = async (...request) => bodyOf(await send(user, ...request)).paths;
    const both = [order.id, order.number].map((name) => `resources/actors/order/${name}`);
    await as('actors');
    expect(await pathsOf('order', order.id, apply())).toEqual(both.slice(0, 1));
    expect(await pathsOf('order', order.number, apply())).toEqual(both);
    expect(await pathsOf('sku', 'new', create({}))).toHaveLength(2);
    await as(...AGENT);
    expect(await pathsOf('order', order.id, apply())).toEqual(both);
  });

  test('is given again without what the caller may no longer read', async () => {
    const requests = {
      [`order/${order.id}`]: [apply(addTag('once')), HISTORY],
      order: [{ id: order.id, messages: [HISTORY] }],
      payment: [{ id: paymentId, messages: [refund] }],
    };
    const answers = async () => {
      const texts = [];
      for (const [path, body] of Object.entries(requests)) {
        const answer = await user.post(`/resources/actors/${path}`, body, { 'idempotency-key': path });
        expect(answer.status).toBe(200);
        texts.push(answer.text.replace(/[\da-f-]{36}|\d{4}-[\d:.T-]+Z/g, ''));
      }
      return texts;
    };
    await as('actors', 'channelKey@graph');
    const first = await answers();
    expect(first).toEqual(Array(3).fill(expect.stringMatching(/SECRET|731/)));
    expect(await answers()).toEqual(first);
    await as('actors');
    expect(await answers()).toEqual(Array(3).fill(expect.not.stringMatching(/SECRET|731/)));
  });
});

describe('an edge that joins on fields', () => {
  const ORDERS = ['graph/order:query', 'graph/order:field:orderNumber'];
  const filter = "orderNumber in ['G1', 'G2']";
  const gift = { edge: 'gift', node: { fields: ['name'] } };
  const USES = {
    navigation: { filter, node: { navigate: [gift] } },
    require: { filter, node: { navigate: [{ ...gift, require: true }] } },
    filter: { filter: "gift.name == 'Lantern'" },
    phrase: { phrase: 'lantern', phraseFields: ['orderNumber', 'gift.name'] },
  };
  beforeAll(async () => {
    await owner.actor('sku', 'MUG', [create({ name: 'Lantern' })]);
    await addOrder(owner, 'G1', 'NYC', setFields({ giftSku: 'MUG' }));
    await addOrder(owner, 'G2', 'BOS', setFields({ giftSku: 'MUG' }));
  });

  describe.each([false, true])('with strictFilters %s', (isStrict) => {
    beforeAll(() => define(owner, { 'graph/strictFilters': isStrict }));
    afterAll(() => define(owner, { 'graph/strictFilters': false }));

    test.each([
      ['graph/order:field:giftSku', ['graph/sku']],
      ['graph/sku:field:skuNumber', ['graph/order', 'graph/sku:query', 'graph/sku:field:name']],
    ])('is closed without %s', async (required, aces) => {
      await as(...ORDERS, ...aces);
      for (const [use, query] of Object.entries(USES)) {
        const { status, body } = await user.post('/resources/graph', [{ edge: 'orders', ...query }]);
        expect([use, status]).toEqual([use, 403]);
        if (use !== 'phrase') expect(body.error.details.required).toBe(required);
      }
      expect(await countOf(user, 'orders', { phrase: 'lantern', phraseFields: '*' })).toBe(0);
      const graphql = (query) => user.post('/graphql', { query });
      expect((await graphql('{ orders { nodes { gift { name } } } }')).status).toBe(403);
      expect((await graphql('{ __type(name: "Order") { fields { name } } }')).text).not.toContain('"gift"');
      expect((await user.get('/resources/graph/meta')).body.nodes.order.edges).toEqual({});
    });

    test('leads only from the nodes on which the field can be read', async () => {
      await as(...ORDERS, 'graph/sku', 'channelKey@graph/order:field:giftSku');
      expect(await nodesOf(user, 'orders', filter, ['orderNumber'], [gift])).toEqual([
        { orderNumber: 'G2', gift: null },
        { orderNumber: 'G1', gift: { name: 'Lantern' } },
      ]);
      for (const use of ['require', 'filter', 'phrase'])
        expect([use, await countOf(user, 'orders', USES[use])]).toEqual([use, 1]);
    });
  });

  test('between lines and SKUs needs the product number, and no more', async () => {
    const lines = ['graph/orderLine:query', 'graph/sku:query', 'graph/sku:field:name'];
    const sku = { edge: 'orderLines', limit: 1, node: { navigate: [{ ...gift, edge: 'sku' }] } };
    const back = {
      edge: 'skus',
      filter: "name == 'Lantern'",
      node: { navigate: [{ edge: 'orderLines', count: true }] },
    };
    await as(...lines);
    for (const query of [sku, back]) expect((await user.post('/resources/graph', [query])).status).toBe(403);
    await as(...lines, 'channelKey@graph/orderLine:field:productNumber');
    expect((await user.graph([back])).skus.nodes[0].orderLines.totalCount).toBe(
      await countOf(owner, 'orderLines', { filter: "channelKey == 'NYC'" }),
    );
    await as(...lines, 'graph/orderLine:field:productNumber');
    expect((await user.graph([sku])).orderLines.nodes).toEqual([{ sku: { name: 'Lantern' } }]);
  });
});

describe('a link', () => {
  let own, other, ticketId;
  const paymentsOf = async (number) =>
    (
      await orderOf(owner, number, [], [{ edge: 'payments', node: { fields: ['paymentId'] } }])
    ).payments.nodes.map(({ paymentId }) => paymentId);
  const nodesIn = async (channel) => ({
    ...(await addOrder(owner, `L-${channel}`, channel)),
    paymentId: await addPayment(owner, channel),
  });
  beforeAll(async () => {
    [own, other, ticketId] = [await nodesIn('NYC'), await nodesIn('BOS'), await addRepair(owner, 'NYC')];
  });

  test.each([
    [['channelKey@actors']],
    [
      [
        'channelKey@actors/order',
        'channelKey@actors/ticket',
        'channelKey@graph:query',
        'actors/payment:create',
      ],
    ],
  ])('to a node beyond %j is answered like one to no node', async (aces) => {
    await as(...aces);
    for (const [type, id, command, key] of [
      ['order', own.id, linkPayment, 'paymentId'],
      ['ticket', ticketId, (nodeId) => relate('orders', nodeId), 'id'],
      ['ticket', ticketId, (nodeId) => relate('lines', nodeId), 'orderLineId'],
    ]) {
      const answerFor = async (target) => {
        const { status, text } = await send(user, type, `${id}?preview`, apply(command(target)));
        return [status, text.replaceAll(target, 'ID')];
      };
      expect(await answerFor(other[key])).toEqual(await answerFor(randomUUID()));
      expect([(await answerFor(other[key]))[0], (await answerFor(own[key]))[0]]).toEqual([404, 200]);
    }
  });

  test('reaches every node for a holder of `actors` alone', async () => {
    await as('actors');
    const commands = [
      relate('orders', other.id),
      relate('lines', other.orderLineId),
      relate('people', user.id),
    ];
    expect((await send(user, 'ticket', `${ticketId}?preview`, apply(...commands))).status).toBe(200);
    expect((await send(user, 'order', 'L-NYC?preview', apply(linkPayment(other.paymentId)))).status).toBe(
      200,
    );
  });

  test('in a batch reaches what an earlier entry made, and not what one was refused', async () => {
    const [made, foreign] = [randomUUID(), await addRepair(owner, 'BOS')];
    await as('channelKey@actors');
    const { results } = bodyOf(
      await user.post('/resources/actors/ticket', [
        { id: made, messages: [create({ typeKey: 'repair' }, setChannel('NYC'))] },
        { id: foreign, messages: [apply(setChannel('NYC'))] },
        ...[made, foreign].map((id) => ({ id: ticketId, messages: [apply(relate('tickets', id))] })),
      ]),
    );
    expect(results.map(({ status }) => status)).toEqual([200, 403, 200, 404]);
  });

  test('is removed by unlinkPayment, unless it leads out of reach', async () => {
    await change(owner, 'order', own.id, linkPayment(own.paymentId), linkPayment(other.paymentId));
    await as('channelKey@actors');
    const etagAfter = async (paymentId) =>
      (await send(user, 'order', own.id, apply(unlinkPayment(paymentId)))).headers.get('etag');
    expect([await etagAfter(randomUUID()), await etagAfter(other.paymentId)]).toEqual(['"2"', '"2"']);
    expect([await etagAfter(own.paymentId), await etagAfter(own.paymentId)]).toEqual(['"3"', '"3"']);
    expect(await paymentsOf(own.number)).toEqual([other.paymentId]);
  });

  test('does not come back by a rewind from beyond reach, whether or not its node still exists', async () => {
    const paymentId = await addPayment(owner, 'BOS');
    await addOrder(owner, 'L-REWIND', 'NYC', linkPayment(paymentId));
    await change(owner, 'order', 'L-REWIND', unlinkPayment(paymentId));
    await as('channelKey@actors');
    const back = rewind((await historyOf(user, 'order', 'L-REWIND'))[0]);
    const refusal = await send(user, 'order', 'L-REWIND', back);
    expect([refusal.status, refusal.text.includes(paymentId)]).toEqual([404, false]);
    await owner.actor('payment', paymentId, [{ type: 'delete' }]);
    expect((await send(user, 'order', 'L-REWIND', back)).text).toBe(refusal.text);
    expect((await send(owner, 'order', 'L-REWIND', back)).status).toBe(200);
  });
});
