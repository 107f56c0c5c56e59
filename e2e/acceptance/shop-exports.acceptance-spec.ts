import { OrdnaClient } from '#client';
import { startOrdna } from '#testing';
import Big from 'big.js';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { damaged, expectReadOrRefused, ROUNDS } from '../../apps/cli/src/import/damage.spec-helper.js';
import { read } from '../../apps/cli/src/import/read-sample.spec-helper.js';
import { cliOf } from '../cli/cli-process.js';
import { commitCount, deleteOrders, storedOrders } from '../cli/stored-orders.js';

const FOLDER = resolve(process.env.ORDNA_SAMPLE_DATA || '../shared/data', 'exports');
const ZONE = 'America/New_York';
const files = readdirSync(FOLDER).filter(
  (name) => /\.(csv|tsv|xlsx|jsonl?)$/.test(name) && name !== 'expected.json',
);

/** The folder's README has a paragraph that names some files, and then a table of their orders. */
function answersFor(file) {
  const sections = readFileSync(join(FOLDER, 'README.md'), 'utf8').split(/^(?=\*\*)/m);
  const section = sections.find(
    (text) =>
      text.startsWith('**') &&
      text
        .split('\n')[0]
        .split(/[\s*,]+/)
        .some((word) => word.replace(/\.$/, '') === file),
  );
  const rows = section
    .split('\n')
    .filter((line) => line.startsWith('| '))
    .slice(1);
  return rows.map((row) => {
    const [number, created, orderState, lines, total, , shipsTo] = row.slice(2, -2).split(' | ');
    return {
      number: number.replace('#', ''),
      created,
      orderState,
      lines: Number(lines),
      total: new Big(total).toFixed(),
      shipsTo,
    };
  });
}

function answerOf({ orderNumber, createdAt, orderState, orderLines, orderTotal, deliveries }, hasTime) {
  const { name, addressLine1, postalCode, city, countryCode } = deliveries[0].deliveryAddress ?? {};
  const place = [name, addressLine1, city && `${postalCode} ${city}`, countryCode].filter(Boolean).join(', ');
  return {
    number: orderNumber.replace('#', ''),
    created: hasTime
      ? createdAt.replace('.000', '')
      : new Date(createdAt).toLocaleDateString('sv', { timeZone: ZONE }),
    orderState,
    lines: orderLines.length,
    total: orderTotal,
    shipsTo: place || '(none)',
  };
}

let ordna, cli, client;

beforeAll(async () => {
  ordna = await startOrdna();
  cli = cliOf(ordna);
  client = new OrdnaClient({ url: ordna.url, token: ordna.credentials.token });
});
afterAll(() => ordna?.stop());

test.each(files)('%s gives its known orders, finds its buyers, and is in step at once', async (file) => {
  await deleteOrders(client);
  const args = ['import', 'orders', join(FOLDER, file), '--currency', 'USD', '--timezone', ZONE];
  const [rehearsal, result] = [await cli.json([...args, '--dry-run']), await cli.json([...args, '--wait'])];
  expect(result).toMatchObject({ layout: expect.any(String), totals: rehearsal.totals });
  expect(result.warnings.filter(({ code }) => !['OTHER_ROWS', 'TIMEZONE_IGNORED'].includes(code))).toEqual(
    [],
  );

  const answers = answersFor(file);
  const orders = await storedOrders(client);
  expect(orders.map((order) => answerOf(order, answers[0].created.includes('T')))).toEqual(answers);

  for (const { orderNumber, invoiceAddress } of orders.filter((order) => order.invoiceAddress?.name)) {
    const surname = invoiceAddress.name.split(' ')[1];
    const { nodes } = await client.graph.page({
      edge: 'orders',
      phrase: surname,
      phraseFields: '*',
      node: { fields: ['orderNumber'] },
    });
    expect(nodes).toContainEqual({ orderNumber });
  }
  expect(orders[0].invoiceAddress?.name ?? 'nobody').toMatch(
    /all-orders|magento/.test(file) ? 'nobody' : 'Quenby',
  );

  const commits = await commitCount(ordna);
  expect(await cli.json([...args, '--update'])).toMatchObject({ orders: 0, unchanged: answers.length });
  expect(await commitCount(ordna)).toBe(commits);
});

test(
  'any of these files, damaged anywhere, gives orders and bad rows or a plain message',
  async () => {
    const samples = files
      .filter((name) => !name.endsWith('.xlsx'))
      .map((name) => readFileSync(join(FOLDER, name)));
    await expectReadOrRefused(damaged(samples), 300, (file) => read(file, {}, 100));
  },
  ROUNDS * 120_000,
);
