import { numberText, OrdnaClient } from '#client';
import { startOrdna, waitFor } from '#testing';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { cliOf } from './cli-process.js';

const HEADER = 'Order,Date,SKU,Description,Qty,Price,Channel';
const SMALL_REQUESTS = { ORDNA_LIMIT_REQUEST_BYTES: '3000' };

let ordna, cli, client;

beforeAll(async () => {
  ordna = await startOrdna({ separate: ['actors'] });
  cli = cliOf(ordna);
  client = new OrdnaClient({ url: ordna.url, token: ordna.credentials.token });
});
afterAll(() => ordna?.stop());

/** Every order's rows lie far apart. */
function generated(channel, orders, linesEach) {
  const rows = Array.from({ length: orders * linesEach }, (_, at) => {
    const line = Math.floor(at / orders);
    return `${channel}-${at % orders},2024-05-17,P${line},Item ${line},${line + 1},0.1,${channel}`;
  });
  return cli.file(`${channel}.csv`, [HEADER, ...rows].join('\n'));
}

const count = (edge, channel) => client.graph.count({ edge, filter: `channelKey == '${channel}'` });

const ordersIn = (channel) =>
  Array.fromAsync(
    client.graph.nodes({
      edge: 'orders',
      filter: `channelKey == '${channel}'`,
      orderBy: 'orderNumber',
      limit: 1000,
      node: {
        fields: ['orderNumber', 'orderState', 'orderTotal'],
        navigate: [{ edge: 'orderLines', count: true, limit: 3, node: { fields: ['productNumber'] } }],
      },
    }),
  );

test('a gzipped European spreadsheet on standard input becomes confirmed orders that are found', async () => {
  const text = [
    'Orders, spring',
    'Order no;Order date;Customer no;Ship name;Freight;SKU;Description;Qty;Price;Colour',
    '00123;17.05.2024 14:30;007;Jürgen Weiß;4,90;A-1;Brass lantern;2;12.345.678.901.234.567,89;red',
    '00124;18.05.2024;008;Ann Lee;0;A-2;Mug;1;5;',
    '00123;17.05.2024 14:30;007;Jürgen Weiß;4,90;A-2;Mug;-1;0,001;',
  ].join('\r\n');
  const flags = ['--currency', 'eur', '--timezone', 'Europe/Berlin', '--wait'];
  const stdout = await cli.succeed(['import', 'orders', '-', ...flags], {
    input: gzipSync(Buffer.from(text, 'latin1')),
  });
  expect(stdout).toMatch(/Ship name +deliveryAddress.name/);
  expect(stdout).toContain('Imported 2 orders with 3 lines');

  const { nodes } = await client.graph.page({
    edge: 'orders',
    phrase: 'jurgen weiss',
    node: {
      fields: [
        'orderNumber',
        'orderState',
        'createdAt',
        'customerNumber',
        'currencyCode',
        'taxIncluded',
        'orderTotal',
      ],
      navigate: [
        { edge: 'deliveries', node: { fields: ['deliveryAddress.name'] } },
        { edge: 'orderLines', node: { fields: ['productNumber', 'dynamic'] } },
      ],
    },
  });
  expect(nodes).toMatchObject([
    {
      orderNumber: '00123',
      orderState: 'confirmed',
      createdAt: '2024-05-17T12:30:00.000Z',
      customerNumber: '007',
      currencyCode: 'EUR',
      taxIncluded: true,
      deliveries: { nodes: [{ deliveryAddress: { name: 'Jürgen Weiß' } }] },
      orderLines: { nodes: [{ productNumber: 'A-1', dynamic: { Colour: 'red' } }, { productNumber: 'A-2' }] },
    },
  ]);
  expect(numberText(nodes[0].orderTotal)).toBe('24691357802469140.679');
});

test('a bad row is named, its order is left out, and the mended file adds only that order', async () => {
  const file = (price) =>
    cli.file(
      'bad.csv',
      `${HEADER}\nB1,2024-05-17,P,,1,2,bad\nB2,2024-05-17,P,,1,3,bad\nB1,2024-05-17,P,,1,${price},bad`,
    );
  const first = await cli.run(['import', 'orders', file('\x1b[2Jfree')]);
  expect(first.status).toBe(1);
  expect(first.stderr).toContain(
    'line 4: Price is "\\u001b[2Jfree", which is not a number. Order "B1" is left out.',
  );
  expect(await ordersIn('bad')).toMatchObject([{ orderNumber: 'B2' }]);

  const mended = await cli.json(['import', 'orders', file(4), '--currency', 'USD']);
  expect(mended).toMatchObject({ orders: 1, existingOrders: 1, warnings: [] });

  const changed = await cli.json(['import', 'orders', file(5), '--currency', 'USD']);
  expect(changed).toMatchObject({ orders: 0, warnings: [{ code: 'EXISTING_DIFFERS', count: 1 }] });
  expect(await ordersIn('bad')).toMatchObject([{ orderTotal: 6 }, { orderTotal: 3 }]);
});

test('ambiguous dates stop the import before anything is written, and a dry run needs no server', async () => {
  const file = cli.file('dates.csv', `${HEADER}\nD1,01/01/2024,P,,1,2,dates\nD2,03/04/2024,P,,1,2,dates`);
  const stopped = await cli.run(['import', 'orders', file]);
  expect(stopped).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--date-format dmy for 2024-04-03'),
  });

  const env = { ORDNA_URL: '', ORDNA_TOKEN: '' };
  const rehearsal = await cli.json(['import', 'orders', file, '--dry-run', '--date-format', 'MM/DD/YYYY'], {
    env,
  });
  expect(rehearsal.preview[1].createdAt).toBe('2024-03-04T00:00:00.000Z');
  expect(await count('orders', 'dates')).toBe(0);
});

test('an import that is killed leaves no file behind, and run again gives the whole store', async () => {
  const TMPDIR = join(cli.folder, 'scratch');
  mkdirSync(TMPDIR);
  const file = generated('killed', 2000, 3);
  const input = readFileSync(join(cli.folder, file));
  const first = cli.start(['import', 'orders', '-'], { env: { ...SMALL_REQUESTS, TMPDIR }, input });
  await waitFor(() => count('orders', 'killed'));
  first.child.kill('SIGKILL');
  await first.ended;
  expect(readdirSync(TMPDIR)).toEqual([]);

  const second = await cli.json(['import', 'orders', file]);
  expect(Math.min(second.orders, second.existingOrders)).toBeGreaterThan(0);
  const orders = await ordersIn('killed');
  expect(orders).toHaveLength(2000);
  const shapes = orders.map(({ orderTotal, orderLines }) =>
    [orderTotal, ...orderLines.nodes.map((line) => line.productNumber)].join(),
  );
  expect([...new Set(shapes)]).toEqual(['0.6,P0,P1,P2']);
});

test('an order larger than a request goes in parts, and a killed run is continued in parts of another size', async () => {
  const args = ['import', 'orders', generated('large', 1, 2000)];
  const first = cli.start(args, { env: SMALL_REQUESTS });
  await waitFor(() => count('orderLines', 'large'));
  first.child.kill('SIGKILL');
  await first.ended;
  expect(await ordersIn('large')).toMatchObject([{ orderState: 'pending' }]);

  const env = { ORDNA_LIMIT_REQUEST_BYTES: '200000' };
  expect(await cli.json(args, { env })).toMatchObject({ orders: 1 });
  expect(await cli.json(args, { env })).toMatchObject({ orders: 0, existingOrders: 1 });
  expect(await ordersIn('large')).toMatchObject([
    { orderState: 'confirmed', orderTotal: 200_100, orderLines: { totalCount: 2000 } },
  ]);
});

test('an order that went in parts and was deleted is imported again, once', async () => {
  const run = () => cli.json(['import', 'orders', generated('again', 1, 30)], { env: SMALL_REQUESTS });
  await run();
  await ordna.owner.actor('order', 'again-0', [{ type: 'delete' }]);
  expect(await run()).toMatchObject({ orders: 1, existingOrders: 0 });
  expect(await run()).toMatchObject({ orders: 0, existingOrders: 1 });
  expect(await ordersIn('again')).toMatchObject([
    { orderState: 'confirmed', orderLines: { totalCount: 30 } },
  ]);
});

test('an order may have 20,000 lines', async () => {
  expect(await cli.json(['import', 'orders', generated('full', 1, 20_000)])).toMatchObject({ lines: 20_000 });
  expect(await count('orderLines', 'full')).toBe(20_000);
});

test('orders that the server refuses are reported with their lines', async () => {
  const user = await ordna.userWith(['channelKey@actors/order'], { channelKey: ['mine'] });
  const file = cli.file('mixed.csv', `${HEADER}\nM1,2024-05-17,P,,1,2,mine\nM2,2024-05-17,P,,1,2,theirs`);
  const { status, stderr } = await cli.run(['import', 'orders', file], { env: { ORDNA_TOKEN: user.token } });
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringMatching(/line 3: The server refused the order/),
  });
  expect([await count('orders', 'mine'), await count('orders', 'theirs')]).toEqual([1, 0]);
});

test('an import waits through an outage of the actors service', async () => {
  await ordna.service('actors').stop();
  const importing = cli.start(['import', 'orders', generated('outage', 50, 2)]);
  await waitFor(() => importing.output.stderr.includes('Trying again'));
  await ordna.service('actors').start();
  expect((await importing.ended).status).toBe(0);
  expect(await count('orderLines', 'outage')).toBe(100);
});
