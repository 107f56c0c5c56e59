import { buildModel, hasTooManySearchPaths, indexedNodeOf, parseInstant, searchSourcesOf } from './index.js';

const modelOf = (entries) => buildModel(new Map(Object.entries(entries)));
const field = (type, key = 'x') => ({ type, source: `dynamic->'${key}'` });
const RMA = { 'actors/ticket/types/rma': { graphSetName: 'returns' } };

it('gives a typed node the fields and the index of its base, and keeps its own fields to itself', () => {
  const { nodes } = modelOf({
    ...RMA,
    'graph/ticket/fields/due': field('instant'),
    'graph/ticket.rma/fields/reason': field('enum'),
  });
  expect([...nodes.get('ticket.rma').fields.keys()]).toEqual(
    expect.arrayContaining(['ticketNumber', 'due', 'reason']),
  );
  expect(nodes.get('ticket').fields.has('reason')).toBe(false);
  expect(indexedNodeOf(nodes.get('ticket.rma'))).toBe(nodes.get('ticket'));
});

it("lets a store's own definitions keep names that a later release has built in", () => {
  const { nodes, sets } = modelOf({
    'actors/ticket/types/fix': { graphSetName: 'adjustments' },
    'graph/order/edges/adjustments': {
      field: 'orderNumber',
      relatedSet: 'adjustments',
      relatedField: 'externalReference',
      cardinality: 'many',
    },
    'graph/order/fields/orderDiscountTotal': field('number'),
    'graph/orderLine/fields/discountTotal': field('number'),
  });
  expect(nodes.get('order').edges.get('adjustments').target.name).toBe('ticket.fix');
  expect(nodes.get('order').fields.get('orderDiscountTotal').column).toBe('dynamic');
  expect(nodes.get('orderLine').fields.get('discountTotal').column).toBe('dynamic');
  expect(sets.get('_adjustments').name).toBe('adjustment');
  expect(() =>
    modelOf({
      'actors/ticket/types/a': { graphSetName: 'adjustments' },
      'actors/asset/types/b': { graphSetName: 'adjustments' },
    }),
  ).toThrow('already exists');
});

it('follows search edges until a node would repeat', () => {
  const { nodes } = modelOf({
    'graph/order/search': { fields: { orderNumber: 'keyword' }, edges: ['payments'] },
    'graph/payment/search': { fields: { providerKey: 'text' }, edges: ['orders'] },
  });
  expect(searchSourcesOf(nodes.get('order')).map(({ path }) => path)).toEqual([
    'orderNumber',
    'payments.providerKey',
  ]);
});

it('opens a configuration with millions of search paths, and follows them as deep as fits', () => {
  const chain = ['order', 'delivery', 'orderLine', 'payment', 'sku', 'asset', 'ticket'];
  const sets = ['deliveries', 'orderLines', 'payments', 'skus', 'assets', 'tickets'];
  const edges = Array.from({ length: 20 }, (_, at) => `edge${at}`);
  const entries = sets.flatMap((relatedSet, at) => [
    [`graph/${chain[at]}/search`, { fields: { [`${chain[at]}Id`]: 'keyword' }, edges }],
    ...edges.map((name) => [
      `graph/${chain[at]}/edges/${name}`,
      { field: `${chain[at]}Id`, relatedSet, cardinality: 'single' },
    ]),
  ]);
  const { nodes } = buildModel(new Map(entries));
  expect(['order', 'sku'].map((name) => hasTooManySearchPaths(nodes.get(name)))).toEqual([true, false]);
  expect(searchSourcesOf(nodes.get('order'))).toHaveLength(1 + 20 + 400);
});

it.each([
  [{ 'graph/ordr/fields/x': field('text') }, /Did you mean 'order'/],
  [{ 'graph/order/fields/x': field('texts') }, /Did you mean 'text'/],
  [{ 'graph/order/fields/x': { type: 'text', source: 'x' } }, /dynamic->'key'/],
  [{ 'graph/order/fields/tags': field('text') }, /already has/],
  [{ 'graph/order/fields/not': field('text') }, /reserved/],
  [{ 'graph/identity/fields/x': field('text') }, /no dynamic fields/],
  [
    { 'graph/order/edges/x': { field: 'orderTotal', relatedSet: 'skus', cardinality: 'single' } },
    /cannot be matched/,
  ],
  [{ 'graph/order/search': { fields: { missing: 'text' } } }, /no order field 'missing'/],
  [{ ...RMA, 'graph/ticket.rma/search': {} }, /cannot be configured apart/],
  [{ 'actors/asset/types/a': { graphSetName: 'orders' } }, /already exists/],
  [{ 'graph/strictFilters': 'yes' }, /boolean/],
])('refuses %j', (entries, message) => expect(() => modelOf(entries)).toThrow(message));

it.each([
  ['2024-02-29', '2024-02-29T00:00:00.000Z'],
  ['2024-01-01 00:30+01', '2023-12-31T23:30:00.000Z'],
  ['2024-01-01T10:00:00.1234567-0230', '2024-01-01T12:30:00.123456Z'],
  ['2025-02-30', undefined],
  ['2024-01-01T24:00', undefined],
  ['0001-01-01T00:00+01:00', undefined],
])('reads the instant %s', (text, instant) => expect(parseInstant(text)).toBe(instant));
