import { exactNumber, OrdnaClient } from '#client';
import { startOrdna } from '#testing';
import { parse } from 'csv-parse/sync';
import * as fc from 'fast-check';
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cliOf } from '../../cli/cli-process.js';
import { commitCount, deleteOrders, storedOrders } from '../../cli/stored-orders.js';

let ordna, cli, client;

beforeAll(async () => {
  // Small enough that a page of the longer orders passes it.
  ordna = await startOrdna({ env: { ORDNA_LIMIT_RESPONSE_BYTES: '3000000' } });
  cli = cliOf(ordna);
  client = new OrdnaClient({ url: ordna.url, token: ordna.credentials.token });
});
afterAll(() => ordna?.stop());

async function create(orders) {
  const entries = orders.map(({ commands, ...body }) => ({
    messages: [{ type: 'create', body: { currencyCode: 'EUR', taxIncluded: true, ...body, commands } }],
  }));
  expect((await client.actors.batch('order', entries)).filter(({ status }) => status !== 200)).toEqual([]);
}

const contentOf = (name) => readFileSync(join(cli.folder, name), 'utf8');
const rowsOf = (csv) => parse(csv, { bom: true, columns: true });

describe('the round trip', () => {
  const ODD = [
    '=1+1',
    '+49 171',
    "'007",
    "'=x",
    '="0042"',
    ' padded ',
    'NULL',
    'Total',
    '00123',
    'a\r\nb\nc',
    'a\\",b',
    'e\u0301',
    '1,234',
    '03/04/2024',
    'Germany',
    '灯😀',
    '\t-',
    '"',
  ];
  const text = fc.constantFrom(...ODD);
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const amount = fc.constantFrom(0, 1, 3, -2, 1.234, 0.001, 49.5, exactNumber('12345678901234567.89'));
  const dynamic = maybe(
    fc.dictionary(text, fc.oneof(text, amount, fc.constant({ nested: [true] })), {
      maxKeys: 2,
      noNullPrototype: true,
    }),
  );
  const address = fc.record(
    { name: text, careOf: text, postalCode: text, countryCode: text, phone: text },
    { requiredKeys: [] },
  );
  const line = fc.record({
    ...{
      delivery: fc.nat(2),
      productNumber: text,
      description: maybe(text),
      quantity: amount,
      unitPrice: amount,
      dynamic,
    },
    ...{ amount: maybe(amount), discountTotal: maybe(amount), taxFactor: maybe(fc.constantFrom(0, 0.19)) },
  });
  const delivery = fc.record({
    shippingPrice: amount,
    address,
    dynamic,
    end: maybe(fc.constantFrom('completeDelivery', 'cancelDelivery')),
  });
  const adjustment = fc.record({
    kind: fc.constantFrom('discount', 'tax', 'fee', 'unexplained'),
    amount: fc.constantFrom(-7, -0.001),
    description: maybe(text),
    dynamic,
  });
  const order = fc.record({
    head: fc.record({
      currencyCode: fc.constantFrom('EUR', 'JPY', 'XTS'),
      taxIncluded: fc.boolean(),
      createdAt: maybe(fc.constant('2024-03-04T05:06:07.000008Z')),
    }),
    ...{
      orderState: fc.constantFrom('pending', 'confirmed', 'cancelled'),
      address,
      dynamic,
      key: maybe(text),
    },
    ...{
      deliveries: fc.array(delivery, { maxLength: 3 }),
      lines: fc.array(line, { maxLength: 4 }),
      adjustments: fc.array(adjustment, { maxLength: 2 }),
    },
  });

  function commandsOf({ orderState, address, dynamic, key, deliveries, lines, adjustments }) {
    const ids = deliveries.map(() => randomUUID());
    return [
      { type: 'setInvoiceAddress', ...address },
      { type: 'setDynamicFields', fields: dynamic ?? {} },
      ...(key
        ? [
            { type: 'addTag', key },
            ...['setChannelKey', 'setCustomerNumber'].map((type) => ({ type, value: key })),
          ]
        : []),
      ...deliveries.flatMap((each, at) => [
        { type: 'createDelivery', deliveryId: ids[at], shippingPrice: each.shippingPrice },
        { type: 'setDeliveryAddress', deliveryId: ids[at], ...each.address },
        { type: 'setDeliveryDynamicFields', deliveryId: ids[at], fields: each.dynamic ?? {} },
      ]),
      ...lines.flatMap(({ delivery, ...terms }) =>
        ids[delivery] ? { type: 'createOrderLine', deliveryId: ids[delivery], ...terms } : [],
      ),
      ...adjustments.map((terms) => ({ type: 'createAdjustment', ...terms })),
      ...deliveries.flatMap(({ end }, at) => (end ? { type: end, deliveryId: ids[at] } : [])),
      { type: 'setOrderState', orderState },
    ];
  }

  beforeAll(async () => {
    const orders = await fc.sample(order, { seed: 1, numRuns: 250 });
    await create(
      orders.map((each, at) => ({
        ...each.head,
        orderNumber: ODD[at] ?? `R${at}`,
        commands: commandsOf(each),
      })),
    );
  });
  afterAll(() => deleteOrders(client));

  test.each(['csv', 'jsonl'])('through %s gives any order back as it was', async (format) => {
    const before = await storedOrders(client);
    const file = `orders.${format}`;
    await cli.succeed(['export', 'orders', '-o', file]);
    const commits = await commitCount(ordna);
    expect(await cli.json(['import', 'orders', file, '--update'])).toMatchObject({
      layout: 'ordna',
      unchanged: 250,
      warnings: [],
    });
    expect(await commitCount(ordna)).toBe(commits);

    await deleteOrders(client);
    expect(await cli.json(['import', 'orders', file])).toMatchObject({ orders: 250, warnings: [] });
    expect(await storedOrders(client)).toEqual(before);
  });

  test('no cell of the CSV is a formula, and Excel is told its encoding', async () => {
    const csv = await cli.succeed(['export', 'orders']);
    expect(csv.startsWith('\ufefforderNumber,')).toBe(true);
    const risky = rowsOf(csv)
      .flatMap(Object.values)
      .filter((cell) => /^\s*[=+\-@]/.test(cell) && !/^-[\d.]+$/.test(cell));
    expect(risky).toEqual([]);
  });
});

describe('of more orders and lines than a page holds', () => {
  beforeAll(async () => {
    const orderOf = (_, at) => {
      const deliveryId = randomUUID();
      const lineCount = at === 0 ? 1300 : at < 30 ? 210 : 1;
      const description = `${at % 3 === 0 ? 'Lantern' : 'Mug'} ${'x'.repeat(at < 30 ? 500 : 0)}`;
      const lines = Array.from({ length: lineCount }, (_, line) => ({
        type: 'createOrderLine',
        deliveryId,
        productNumber: `P${line}`,
        description,
        quantity: 1,
        unitPrice: 1,
      }));
      const commands = [
        { type: 'setChannelKey', value: at % 2 ? 'odd' : 'even' },
        { type: 'createDelivery', deliveryId },
        ...lines,
      ];
      return { orderNumber: `N${at}`, commands };
    };
    await create(Array.from({ length: 1100 }, orderOf));
  });

  test('every one is written once, also where a page would pass the limit on an answer', async () => {
    expect(await cli.json(['export', 'orders', '-o', 'all.csv'])).toMatchObject({ nodes: 1100 });
    const keys = rowsOf(contentOf('all.csv')).map(
      (row) => `${row.orderNumber} ${row['deliveries.orderLines.productNumber']}`,
    );
    expect([keys.length, new Set(keys).size]).toEqual([8460, 8460]);
  });

  test('a phrase, a filter and fields narrow it', async () => {
    const flags = [
      '--phrase',
      'lantern',
      '--filter',
      "channelKey == 'odd'",
      '--fields',
      'orderNumber,orderTotal',
      '--format',
      'jsonl',
    ];
    const nodes = (await cli.succeed(['export', 'orders', ...flags]))
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    const expected = Array.from({ length: 183 }, (_, at) => 3 + 6 * at).map((at) => ({
      orderNumber: `N${at}`,
      orderTotal: at < 30 ? 210 : 1,
    }));
    expect(new Set(nodes)).toEqual(new Set(expected));
    expect(nodes).toHaveLength(183);
  });

  test('another set is exported with a field of its edge', async () => {
    const rows = rowsOf(
      await cli.succeed(['export', 'orderLines', '--fields', 'productNumber,order.orderNumber']),
    );
    expect(rows).toHaveLength(8460);
    expect(rows).toContainEqual({ productNumber: 'P1299', 'order.orderNumber': 'N0' });
  });

  test('a caller gets their own orders, and is told what is missing', async () => {
    const user = await ordna.userWith(['channelKey@graph/order'], { channelKey: ['odd'] });
    const { stdout, stderr } = await cli.run(['export', 'orders'], { env: { ORDNA_TOKEN: user.token } });
    expect(rowsOf(stdout).map(({ channelKey }) => channelKey)).toEqual(Array(550).fill('odd'));
    expect(stderr).toContain('lacks what you may not read: deliveries, deliveries.orderLines, adjustments');
  });

  test('an export that fails leaves the earlier file as it was', async () => {
    cli.file('kept.csv', 'earlier');
    const { status, stderr } = await cli.run([
      'export',
      'orders',
      '--fields',
      'orderNumbr',
      '-o',
      'kept.csv',
    ]);
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringContaining("Did you mean 'orderNumber'?"),
    });
    expect([contentOf('kept.csv'), readdirSync(cli.folder).filter((name) => name.endsWith('.part'))]).toEqual(
      ['earlier', []],
    );
  });

  const lines = { edge: 'orderLines', node: { fields: ['quantity'] } };
  const page = (rest, navigate) =>
    JSON.stringify([{ edge: 'orders', ...rest, node: { fields: ['orderNumber'], navigate } }]);
  test.each([
    [page({}), [], 'orders'],
    [page({ alias: 'å,b' }), ['--csv'], 'å,b'],
    [page({ filter: "orderNumber == 'N0'" }, [lines]), [], 'orders.orderLines'],
    [page({ filter: "orderNumber == 'N0'" }, [lines]), ['--csv'], 'orders.orderLines'],
    ['{ orders { all: nodes { orderNumber } } }', [], 'orders'],
    [page({ filter: "orderNumber == 'N99'" }, [lines]), ['--csv'], undefined],
    [page({ count: true, limit: 0 }), [], undefined],
  ])('query %# says where more nodes follow', async (input, flags, path) => {
    const { status, stderr } = await cli.run(['query', '-', ...flags], { input });
    expect([status, /more nodes follow in (.*)\. To get/.exec(stderr)?.[1]]).toEqual([0, path]);
  });
});
