import { addTag, apply, bodyOf, create, createOrder, rewind, setChannel, setFields } from '#testing';
import * as fc from 'fast-check';
import { randomUUID } from 'node:crypto';
import { defineFields } from '../../graph/support/sample-orders.js';

const CHANNELS = ['NYC', 'BOS'];
const GRADES = ['A', 'B'];
const PRODUCTS = ['P1', 'P2'];
const SETS = {
  order: 'orders',
  delivery: 'deliveries',
  orderLine: 'orderLines',
  payment: 'payments',
  sku: 'skus',
  ticket: 'tickets',
};

export async function defineShop({ owner }) {
  await defineFields(owner, { grade: 'enum' });
  const register = async (key, value) => bodyOf(await owner.put(`/resources/registry/${key}`, value));
  await register('actors/ticket/types/repair', {
    graphSetName: 'repairs',
    items: { step: { graphSetName: 'repairSteps', edgeName: 'steps' } },
    relations: {
      orders: { node: 'order', cardinality: 'many' },
      lines: { node: 'orderLine', cardinality: 'many' },
    },
  });
  await register('graph/order/edges/siblings', {
    field: 'grade',
    relatedSet: 'orders',
    relatedField: 'grade',
    cardinality: 'many',
  });
}

const to = (edge, fields, ...navigate) => ({ edge, node: { fields, navigate } });
const lines = to('orderLines', ['quantity'], to('sku', ['name']));

/** Between them, they depend on other rows in every way that a query can. */
export const QUERIES = [
  to('orders', ['orderTotal', 'grade']),
  { ...to('orders', ['tags']), filter: "grade == 'A' and not tags anyof ['rush']" },
  to('orders', ['channelKey'], to('deliveries', [], lines), to('payments', ['chargedBalance'])),
  to('orders', [], { ...lines, filter: 'quantity > 1', require: true }),
  to('orders', [], { ...to('payments', []), filter: 'chargedBalance > 0', require: true }),
  to('orders', [], { edge: 'siblings', limit: 0, aggregates: { a: { by: ['channelKey'] } } }),
  to('orders', [], { edge: 'orderLines', limit: 0, aggregates: { a: { by: ['sku.name'] } } }),
  to('orderLines', ['quantity', 'description']),
  { ...to('orderLines', ['quantity']), filter: "order.grade == 'A'" },
  { ...to('orderLines', []), filter: "not delivery.order.tags anyof ['rush'] or quantity > 2" },
  { ...to('orderLines', [], to('order', ['grade'])), filter: "sku.name != 'n0'" },
  { ...to('orderLines', []), filter: "quantity > 2 or sku.name == 'n1' and order.grade == 'B'" },
  to('orders', [], { ...to('siblings', []), filter: "tags anyof ['rush']", require: true }),
  to('deliveries', ['deliveryState'], { ...lines, count: true, limit: 1, orderBy: 'quantity' }),
  to('payments', ['chargedBalance'], to('orders', ['grade'], lines)),
  to('payments', [], { ...to('orders', []), filter: "grade == 'B'", require: true }),
  to('skus', ['name'], { edge: 'orderLines', count: true, limit: 0 }),
  to('repairs', ['channelKey'], to('orders', ['grade']), to('lines', ['quantity']), to('steps', ['dynamic'])),
  to('repairSteps', ['dynamic']),
];

/** `grade?` confines deliveries and lines through their order. Every type may be queried, and its id read. */
export const rights = fc
  .tuple(
    fc.tuple(
      ...Object.keys(SETS).map(() => fc.constantFrom('', 'channelKey?@', 'grade?@', 'channelKey?@grade?@')),
    ),
    fc.constantFrom('', 'channelKey?@', 'grade?@'),
    fc.constantFrom(...CHANNELS),
    fc.constantFrom(...GRADES),
  )
  .map(([limits, fieldLimit, channel, grade]) => ({
    aces: Object.keys(SETS).flatMap((type, at) => [
      `${limits[at]}graph/${type}:query`,
      `${fieldLimit}graph/${type}:field`,
      `graph/${type}:field:${type}Id`,
      ...(type === 'ticket' ? ['graph/ticket:field:ticketItemId'] : []),
    ]),
    attributes: { channelKey: [channel], grade: [grade] },
  }));

const pick = (items, dice) => items[dice % items.length];

/** Makes random writes, each of which is a few numbers that choose among what exists by then. */
export class Shop {
  ids = { order: [], payment: [], ticket: [] };
  deliveries = new Map();
  lines = new Map();
  accepted = new Map();

  constructor(owner) {
    this.owner = owner;
  }

  /** The commands for an order that any order accepts. */
  safeCommands(dice) {
    return [
      pick([setChannel(pick(CHANNELS, dice >> 2)), setFields({ grade: pick(GRADES, dice >> 2) })], dice),
    ];
  }

  async write([kind, a, b], { except } = {}) {
    const [name, make] = pick(Object.entries(this.writes(a, b, except)), kind);
    const [path, body] = await make();
    // A refusal is fine: the dice may choose a line that a rewind has taken away.
    const { status, text } = await this.owner.post(`/resources/actors/${path}`, body);
    if (status >= 500) throw new Error(text);
    if (status === 200) this.accepted.set(name, (this.accepted.get(name) ?? 0) + 1);
  }

  async seed() {
    for (const [name, count] of [
      ['order', 4],
      ['payment', 2],
      ['ticket', 1],
      ['sku', 2],
      ['link', 4],
      ['relate', 3],
      ['step', 1],
    ])
      for (let at = 0; at < count; at++)
        await this.write([Object.keys(this.writes(0, 0)).indexOf(name), at, at + (at >> 1)]);
  }

  async clear() {
    const { skus } = await this.owner.graph([to('skus', ['skuId'])]);
    for (const [type, ids] of Object.entries({ ...this.ids, sku: skus.nodes.map(({ skuId }) => skuId) })) {
      const entries = ids.map((id) => ({ id, messages: [{ type: 'delete' }] }));
      if (ids.length > 0) bodyOf(await this.owner.post(`/resources/actors/${type}`, entries));
    }
  }

  writes(a, b, except) {
    const orders = this.ids.order.filter((id) => id !== except);
    const [order, payment, ticket] = [pick(orders, a), pick(this.ids.payment, b), pick(this.ids.ticket, a)];
    const orderLineId = pick(this.lines.get(order) ?? [], b);
    const onOrder = (...commands) => [`order/${order}`, [apply(...commands)]];
    const onTicket = (command) => [`ticket/${ticket}`, [apply(command)]];
    const relation =
      b % 2 ? { relationKey: 'orders', nodeId: order } : { relationKey: 'lines', nodeId: orderLineId };
    const channel = setChannel(pick(CHANNELS, a));
    const sku = pick(PRODUCTS, a);
    return {
      order: () => {
        const [id, deliveryId] = [this.add('order'), randomUUID()];
        this.deliveries.set(id, deliveryId);
        const commands = [
          channel,
          setFields({ grade: pick(GRADES, b) }),
          { type: 'createDelivery', deliveryId },
        ];
        return [`order/${id}`, [createOrder(null, ...commands, this.newLine(id, a), this.newLine(id, b))]];
      },
      payment: () => [`payment/${this.add('payment')}`, [create({ currencyCode: 'SEK' }, channel)]],
      ticket: () => [`ticket/${this.add('ticket')}`, [create({ typeKey: 'repair' }, channel)]],
      sku: () => ['sku/new', [create({ skuNumber: sku })]],
      rename: () => [`sku/${sku}`, [apply({ type: 'setName', value: `n${b % 2}` })]],
      deleteSku: () => [`sku/${sku}`, [{ type: 'delete' }]],
      channel: () => onOrder(setChannel(pick(CHANNELS, b))),
      grade: () => onOrder(setFields({ grade: pick(GRADES, b) })),
      gradeAndLine: () => onOrder(setFields({ grade: pick(GRADES, b) }), this.newLine(order, b)),
      gradeWithoutLine: () =>
        onOrder(setFields({ grade: pick(GRADES, b >> 1) }), { type: 'deleteOrderLine', orderLineId }),
      tag: () => onOrder(b % 2 ? addTag('rush') : { type: 'removeTag', key: 'rush' }),
      line: () => onOrder(this.newLine(order, b)),
      quantity: () => onOrder({ type: 'setOrderLineQuantity', orderLineId, quantity: 1 + (a % 3) }),
      deleteLine: () => onOrder({ type: 'deleteOrderLine', orderLineId }),
      link: () => onOrder({ type: 'linkPayment', paymentId: payment }),
      unlink: () => onOrder({ type: 'unlinkPayment', paymentId: payment }),
      charge: () => [`payment/${payment}`, [{ type: pick(['charge', 'refund'], a), body: { amount: 1 } }]],
      movePayment: () => [`payment/${payment}`, [apply(channel)]],
      deletePayment: () => [`payment/${payment}`, [{ type: 'delete' }]],
      relate: () => onTicket({ type: 'createRelation', ...relation }),
      unrelate: () => onTicket({ type: 'deleteRelation', ...relation }),
      step: () => onTicket({ type: 'createItem', itemTypeKey: 'step', dynamic: { b } }),
      moveTicket: () => onTicket(setChannel(pick(CHANNELS, b))),
      deleteOrder: () => [`order/${order}`, [{ type: 'delete' }]],
      eraseOrder: () => [`order/${order}`, [{ type: 'erase' }]],
      eraseTicket: () => [`ticket/${ticket}`, [{ type: 'erase' }]],
      batch: () => [
        'order',
        orders.map((id, at) => ({ id, messages: [apply(...this.safeCommands(b + at * a))] })),
      ],
      rewind: async () => {
        const { body } = await this.owner.post(`/resources/actors/order/${order}`, [
          { type: 'getCheckpoints' },
        ]);
        return [`order/${order}`, [rewind(pick(body.data?.getCheckpoints ?? [{}], b))]];
      },
    };
  }

  add(type) {
    this.ids[type].push(randomUUID());
    return this.ids[type].at(-1);
  }

  newLine(order, dice) {
    const orderLineId = randomUUID();
    this.lines.set(order, [...(this.lines.get(order) ?? []), orderLineId]);
    const line = { productNumber: pick(PRODUCTS, dice), quantity: 1 + (dice % 3), unitPrice: 5 };
    return { type: 'createOrderLine', deliveryId: this.deliveries.get(order), orderLineId, ...line };
  }
}
