import { randomUUID } from 'node:crypto';
import * as fc from 'fast-check';
import { bodyOf, waitFor } from '#testing';

export const CHANNELS = ['NYC', 'BOS', 'Åre'];
export const NAMES = ['Ann Lee', 'ann lee', 'Bo Müller', 'ÉVA 100%', "O'Neil_x", '王小明', 'Zoë Lantern'];
export const DESCRIPTIONS = [
  'Brass lantern',
  'Red heart lantern',
  'Cake stand',
  'T-light holder',
  'Hanging heart',
];
export const TAGS = ['gift', 'rush', 'b2b'];
export const AMOUNTS = [-2, 0, 1, 2.5, 10];
export const INSTANTS = [
  '2024-03-01T10:00:00.000Z',
  '2024-03-01T10:00:00.000001Z',
  '2024-03-01T10:00:00.000002Z',
  '2024-03-01T10:00:00.001Z',
  '2025-01-01T00:00:00.000Z',
];
// The first two agree for longer than an index entry reaches.
export const NOTES = [`${'x'.repeat(600)}a`, `${'x'.repeat(600)}b`, 'Blue', 'blue'];

const DEFINED_FIELDS = {
  weight: 'number',
  due: 'instant',
  note: 'text',
  grade: 'enum',
  urgent: 'boolean',
  labels: '[text]',
};

const orNothing = (...values) => fc.constantFrom(undefined, ...values);

const lineArbitrary = fc.record({
  productNumber: fc.constantFrom('AB-1234-XL', 'AB-1234-XS', 'ZZ9'),
  description: orNothing(...DESCRIPTIONS),
  quantity: fc.constantFrom(...AMOUNTS),
  unitPrice: fc.constantFrom(1, 4),
});

const orderArbitrary = fc.record({
  createdAt: fc.constantFrom(...INSTANTS),
  channelKey: orNothing(...CHANNELS),
  customerNumber: orNothing('C1', 'C10', 'c2'),
  name: orNothing(...NAMES),
  isConfirmed: fc.boolean(),
  tags: fc.subarray(TAGS),
  dynamic: fc.record({
    weight: orNothing(...AMOUNTS, '2.5', '12,5', { a: 1 }),
    due: orNothing(...INSTANTS, '2025-02-30', 7),
    note: orNothing(...NOTES, 5),
    grade: orNothing('A', 'B', ['A']),
    urgent: orNothing(true, false, 'true', 'yes'),
    labels: orNothing([], ['gift'], ['gift', 'rush'], [NOTES[0]], 'gift'),
  }),
  deliveries: fc.array(
    fc.record({ name: orNothing(...NAMES), lines: fc.array(lineArbitrary, { maxLength: 4 }) }),
    {
      maxLength: 2,
    },
  ),
});

/** Seeded orders, each as the graph should show it and with the messages that create it. */
export async function sampleOrders(count, seed, currencies = ['SEK']) {
  const drawn = await fc.sample(orderArbitrary, { numRuns: count, seed });
  return drawn.map((order, at) => describeOrder(order, `S${seed}-${at}`, currencies[at % currencies.length]));
}

export async function storeOrders(client, orders) {
  const entries = orders.map(({ orderId, messages }) => ({ id: orderId, messages }));
  const { results } = bodyOf(await client.post('/resources/actors/order', entries));
  expect(results.filter(({ status }) => status !== 200)).toEqual([]);
}

export async function defineFields(client, fields = DEFINED_FIELDS, node = 'order') {
  for (const [name, type] of Object.entries(fields)) {
    bodyOf(
      await client.put(`/resources/registry/graph/${node}/fields/${name}`, {
        type,
        source: `dynamic->'${name}'`,
      }),
    );
  }
  await waitFor(async () => {
    const { nodes } = bodyOf(await client.get('/resources/graph/meta'));
    return Object.keys(fields).every((name) => nodes[node].fields[name].indexValid);
  }, 60_000);
}

function describeOrder(drawn, orderNumber, currencyCode) {
  const { createdAt, channelKey = null, customerNumber = null, name = null, tags, dynamic } = drawn;
  const order = {
    orderId: randomUUID(),
    currencyCode,
    orderNumber,
    createdAt,
    channelKey,
    customerNumber,
    tags,
    orderState: drawn.isConfirmed ? 'confirmed' : 'pending',
    'invoiceAddress.name': name,
    weight: typeof dynamic.weight === 'number' ? dynamic.weight : dynamic.weight === '2.5' ? 2.5 : null,
    due: INSTANTS.includes(dynamic.due) ? dynamic.due : null,
    note: typeof dynamic.note === 'string' ? dynamic.note : null,
    grade: typeof dynamic.grade === 'string' ? dynamic.grade : null,
    urgent: { true: true, false: false }[dynamic.urgent] ?? null,
    labels: Array.isArray(dynamic.labels) ? dynamic.labels : null,
  };
  const commands = [
    channelKey && { type: 'setChannelKey', value: channelKey },
    customerNumber && { type: 'setCustomerNumber', value: customerNumber },
    name && { type: 'setInvoiceAddress', name },
    { type: 'setDynamicFields', fields: dynamic },
    ...tags.map((key) => ({ type: 'addTag', key })),
  ];

  order.deliveries = drawn.deliveries.map(({ name: recipient = null, lines }) => {
    const deliveryId = randomUUID();
    commands.push(
      { type: 'createDelivery', deliveryId },
      recipient && { type: 'setDeliveryAddress', deliveryId, name: recipient },
    );
    const orderLines = lines.map((line) => {
      const orderLineId = randomUUID();
      commands.push({ type: 'createOrderLine', deliveryId, orderLineId, ...line });
      return { ...line, orderLineId, channelKey, description: line.description ?? null };
    });
    return { deliveryId, channelKey, 'deliveryAddress.name': recipient, orderLines };
  });
  order.orderLines = order.deliveries.flatMap(({ orderLines }) => orderLines);
  order.orderTotal = order.orderLines.reduce((sum, { quantity, unitPrice }) => sum + quantity * unitPrice, 0);

  if (drawn.isConfirmed) commands.push({ type: 'setOrderState', orderState: 'confirmed' });
  const body = {
    currencyCode,
    taxIncluded: true,
    orderNumber,
    createdAt,
    commands: commands.filter(Boolean),
  };
  return { ...order, messages: [{ type: 'create', body }] };
}
