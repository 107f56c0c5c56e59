import { OrdnaClient } from '#client';
import { addTag, apply, setFields, startOrdna } from '#testing';
import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import { cliOf } from '../../cli/cli-process.js';
import { commitCount, deleteOrders, storedOrders } from '../../cli/stored-orders.js';

let ordna, cli, client;

beforeAll(async () => {
  ordna = await startOrdna();
  cli = cliOf(ordna);
  client = new OrdnaClient({ url: ordna.url, token: ordna.credentials.token });
});
beforeEach(() => deleteOrders(client));
afterAll(() => ordna?.stop());

const COLUMNS = [
  'Name',
  'Financial Status',
  'Cancelled at',
  'Currency',
  'Shipping',
  'Taxes',
  'Total',
  'Discount Amount',
  'Lineitem sku',
  'Lineitem name',
  'Lineitem quantity',
  'Lineitem price',
  'Shipping Name',
  'Shipping Address2',
  'Vendor',
  'Notes',
];

/** A Shopify export of `{Name, lines: [[sku, quantity, price, name?, vendor?]], ...cells}`. */
function exported(orders, name = 'orders.csv') {
  const rows = orders.flatMap(({ lines, ...head }) =>
    lines.map(([sku, quantity, price, title = sku, Vendor], at) => ({
      ...(at === 0 && { 'Financial Status': 'paid', Currency: 'EUR', ...head }),
      Name: head.Name,
      Vendor,
      ...{
        'Lineitem sku': sku,
        'Lineitem name': title,
        'Lineitem quantity': quantity,
        'Lineitem price': price,
      },
    })),
  );
  return cli.file(name, stringify(rows, { header: true, columns: COLUMNS }));
}

const update = (orders, flags = [], options) =>
  cli.json(['import', 'orders', exported(orders), '--update', ...flags], options);

async function lastEvents(number) {
  const { events } = (await client.actors.checkpoints('order', number)).at(-1);
  return events.map(({ type }) => type);
}

test('an update sends only what differs, and keeps what was added in Ordna', async () => {
  const lines = [
    ['A', 1, 10],
    ['B', 2, 5],
    ['C', 1, 1],
  ];
  const before = [
    {
      Name: '#1',
      'Financial Status': 'pending',
      'Shipping Name': 'Ann Lee',
      'Shipping Address2': 'Flat 2',
      Total: 21,
      lines,
    },
    { Name: '#2', Total: 21, lines },
    { Name: '#3', Total: 21, lines },
  ];
  expect(await update(before)).toMatchObject({ created: 3, updated: 0, unchanged: 0, totals: { EUR: 63 } });
  await ordna.owner.actor('order', encodeURIComponent('#1'), [
    apply(addTag('vip'), setFields({ called: true })),
  ]);

  const after = [
    {
      Name: '#1',
      'Shipping Name': 'Ann Holt',
      Shipping: 4,
      Taxes: 3,
      'Discount Amount': 2,
      Total: 37,
      lines: [['D', 1, 7], ['B', 3, 5], lines[0]],
    },
    { ...before[1], 'Cancelled at': '2025-03-04' },
    before[2],
    { Name: '#4', lines },
  ];
  const commits = await commitCount(ordna);
  const counts = { created: 1, updated: 2, unchanged: 1, orders: 3, totals: { EUR: 79 }, warnings: [] };
  expect(await update(after, ['--dry-run'])).toMatchObject(counts);
  expect(await commitCount(ordna)).toBe(commits);
  expect(await update(after)).toMatchObject(counts);
  expect(await commitCount(ordna)).toBe(commits + 3);

  expect(await lastEvents('#2')).toEqual(['DynamicFieldsSet', 'OrderCancelled']);
  expect(await lastEvents('#1')).toEqual([
    ...[
      'TaxIncludedSet',
      'DynamicFieldsSet',
      'ShippingPriceSet',
      'DeliveryAddressSet',
      'OrderLineDeleted',
      'OrderLineCreated',
      'OrderLineQuantitySet',
    ],
    ...['AdjustmentCreated', 'AdjustmentCreated', 'OrderConfirmed'],
  ]);
  const [first] = await storedOrders(client);
  expect(first).toMatchObject({
    orderTotal: '37',
    orderTaxTotal: '3',
    orderDiscountTotal: '2',
    tags: ['vip'],
    dynamic: { called: true },
  });
  expect(first.deliveries[0].deliveryAddress).toEqual({ name: 'Ann Holt' });
  expect(await client.graph.count({ edge: 'orders', phrase: 'holt', phraseFields: '*' })).toBe(1);

  expect(await cli.succeed(['import', 'orders', exported(after), '--update'])).toContain(
    '0 created, 0 updated, 4 unchanged.',
  );
  expect(await commitCount(ordna)).toBe(commits + 3);
});

test('after any edit, an updated order is what a first import makes of it, and a further update writes nothing', async () => {
  const line = fc.tuple(
    fc.constantFrom('A', 'B', 'C'),
    fc.integer({ min: -1, max: 3 }),
    fc.constantFrom(0, 2.5, 10),
    fc.constantFrom('Mug', 'Cup'),
    fc.constantFrom('x', 'y'),
  );
  const maybe = (...values) => fc.constantFrom(undefined, ...values);
  const order = fc.record({
    lines: fc.array(line, { minLength: 1, maxLength: 5 }),
    ...{ Shipping: maybe(4.9), Taxes: maybe(1, 2), 'Discount Amount': maybe(3), Total: maybe(20, 24.9) },
    ...{
      Notes: fc.constantFrom('Ring', 'Knock'),
      'Shipping Name': maybe('Ann', 'Bo'),
      'Shipping Address2': maybe('Flat 2'),
    },
  });
  const rounds = await fc.sample(fc.array(order, { minLength: 150, maxLength: 150 }), {
    seed: 1,
    numRuns: 3,
  });
  const comparable = async () =>
    (await storedOrders(client)).map(
      ({
        orderLines,
        adjustments,
        deliveries: [{ orderLines: _own, ...delivery }],
        createdAt: _now,
        ...head
      }) => ({
        ...head,
        delivery,
        parts: [...orderLines, ...adjustments].map((part) => JSON.stringify(part)).sort(),
      }),
    );
  for (const round of rounds.map((orders) => orders.map((each, at) => ({ ...each, Name: `#${at}` })))) {
    expect(await update(round)).toMatchObject({ badRowCount: 0 });
    const [updated, commits] = [await comparable(), await commitCount(ordna)];
    expect(await update(round)).toMatchObject({ unchanged: 150 });
    expect(await commitCount(ordna)).toBe(commits);
    await deleteOrders(client);
    await cli.succeed(['import', 'orders', exported(round)]);
    expect(updated).toEqual(await comparable());
  }
});

test('updates that run at once, and in parts, add each line once', async () => {
  const many = (count) => [{ Name: '#1', lines: Array.from({ length: count }, (_, at) => [`P${at}`, 1, 1]) }];
  await update(many(250));
  const args = ['import', 'orders', exported(many(1300), 'more.csv'), '--update'];
  const env = { ORDNA_LIMIT_REQUEST_BYTES: '100000' };
  await Promise.all([cli.succeed(args, { env }), cli.succeed(args, { env }), cli.succeed(args)]);
  expect(await client.graph.count({ edge: 'orderLines' })).toBe(1300);
  expect(await update(many(1300))).toMatchObject({ unchanged: 1 });
});

test('what no command can change is named, and the rest is updated', async () => {
  const lines = [['A', 1, 10]];
  await update([
    { Name: '#1', 'Cancelled at': '2025-03-04', lines },
    { Name: '#2', lines },
    { Name: '#3', lines },
  ]);
  const file = exported([
    { Name: '#1', lines: [['A', 1, 12]] },
    { Name: '#2', 'Financial Status': 'pending', lines },
    { Name: '#3', Currency: 'SEK', lines },
  ]);
  const { status, stdout } = await cli.run(['import', 'orders', file, '--update', '--json']);
  expect({ status, ...JSON.parse(stdout) }).toMatchObject({
    status: 1,
    warnings: [{ code: 'STATE_KEPT', count: 2 }],
    badRows: [{ orderNumber: '#3', reason: expect.stringContaining('is in EUR, not SEK') }],
  });
  expect(await storedOrders(client)).toMatchObject([
    { orderState: 'cancelled', orderTotal: '12' },
    { orderState: 'confirmed' },
    { currencyCode: 'EUR' },
  ]);
});

test('amounts for which a file has no column stay', async () => {
  await update([
    { Name: '#1', Shipping: 5, Taxes: 2, 'Discount Amount': 1, Total: 26, lines: [['A', 2, 10]] },
  ]);
  const lines = cli.file('lines.csv', 'Order,SKU,Qty,Price,Currency\n#1,A,3,10,EUR');
  expect(await cli.json(['import', 'orders', lines, '--update'])).toMatchObject({
    updated: 1,
    warnings: [{ code: 'AMOUNTS_KEPT' }],
  });
  expect(await storedOrders(client)).toMatchObject([{ orderTotal: '36' }]);
});

test('a buyer whom the marketplace no longer names stays', async () => {
  const report = (name, city) =>
    cli.file(
      'ebay.csv',
      `Order Number,Item Number,Quantity,Sold For,Ship To Name,Ship To City\n1,7,1,£2,${name},${city}`,
    );
  const addressAfter = async (file) => {
    await cli.succeed(['import', 'orders', file, '--update']);
    return (await storedOrders(client))[0].deliveries[0].deliveryAddress;
  };
  await addressAfter(report('Ann Lee', 'York'));
  expect(await addressAfter(report('--', 'York'))).toEqual({ name: 'Ann Lee', city: 'York' });
  expect(await addressAfter(report('', 'Leeds'))).toEqual({ city: 'Leeds' });
});

test('a caller who cannot read all of an order does not update it', async () => {
  const orders = [
    {
      Name: '#1',
      lines: [
        ['A', 1, 10],
        ['B', 1, 5],
      ],
    },
  ];
  await update(orders);
  const commits = await commitCount(ordna);
  const grants = ['actors/order', 'graph/order', 'graph/delivery'];
  const attempt = async (user) =>
    cli.run(['import', 'orders', exported(orders), '--update'], { env: { ORDNA_TOKEN: (await user).token } });
  expect(await attempt(ordna.userWith(grants))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('graph/orderLine, graph/adjustment'),
  });
  const partly = ordna.userWith([...grants, 'graph/adjustment', 'productNumber@graph/orderLine'], {
    productNumber: ['A'],
  });
  expect(await attempt(partly)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('you may not read all of it'),
  });
  expect(await commitCount(ordna)).toBe(commits);
});
