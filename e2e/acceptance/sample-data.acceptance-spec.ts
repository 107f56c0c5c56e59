import { numberText, OrdnaClient } from '#client';
import { SERVICE_NAMES } from '#contracts';
import { peakMegabytesOf, startOrdna, waitFor } from '#testing';
import Big from 'big.js';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cliOf } from '../cli/cli-process.js';

const FOLDER = resolve(process.env.ORDNA_SAMPLE_DATA || '../shared/data');
const RETAIL = join(FOLDER, 'online-retail.csv.gz');
const NORTHWIND = join(FOLDER, 'northwind-orders.csv');
const PUNCTUATION = `,.'"/-+&()!?*:`;
const LONG_MS = 600_000;

const figures = [];
let ordna, cli, client;

async function measured(name, args) {
  const started = performance.now();
  const { child, ended } = cli.start([...args, '--json']);
  let peak = 0;
  const sampler = setInterval(() => (peak = Math.max(peak, peakMegabytesOf(child.pid) ?? 0)), 100);
  const { status, stdout, stderr } = await ended.finally(() => clearInterval(sampler));
  if (status !== 0) throw new Error(`${name} exited with ${status}: ${stderr}`);
  figures.push(`${name}: ${((performance.now() - started) / 1000).toFixed(1)} s, CLI ${peak} MB`);
  return JSON.parse(stdout);
}

const hits = (phrase, phraseFields, filter) =>
  client.graph.count({ edge: 'orders', phrase, phraseFields, filter });

beforeAll(async () => {
  const missing = [RETAIL, NORTHWIND].filter((path) => !existsSync(path));
  if (missing.length > 0)
    throw new Error(`Missing ${missing.join(' and ')}. Set ORDNA_SAMPLE_DATA to their folder.`);
  ordna = await startOrdna({ separate: 'all' });
  cli = cliOf(ordna);
  client = new OrdnaClient({ url: ordna.url, token: ordna.credentials.token });
}, LONG_MS);

afterAll(async () => {
  if (!ordna) return;
  const peaks = SERVICE_NAMES.map((name) => `${name} ${peakMegabytesOf(ordna.service(name).pid)} MB`);
  process.stderr.write(
    `\nOn ${process.env.ORDNA_TEST_ENGINE}:\n  ${[...figures, peaks.join(', ')].join('\n  ')}\n`,
  );
  await ordna.stop();
});

function knownPhraseAnswers() {
  test.each([
    ['lantern', 1672],
    ['heart lantern', 1348],
    ['"hanging heart"', 3839],
    ['t-light', 6643],
    ['lant*', 1805],
    ['*stand', 4242],
    ['chr*mas', 5385],
  ])('%s finds %i orders', async (phrase, count) => {
    expect(await hits(phrase, ['deliveries.orderLines.description'])).toBe(count);
  });

  test('a phrase combines with a filter', async () => {
    const flags = [
      '--phrase-fields',
      'deliveries.orderLines.description',
      '--filter',
      "channelKey == 'France'",
    ];
    expect((await cli.json(['find', 'orders', 'lantern', ...flags])).totalCount).toBe(6);
  });
}

describe('Online Retail', () => {
  test(
    'imports without column flags',
    async () => {
      const result = await measured('import until searchable', [
        'import',
        'orders',
        RETAIL,
        '--currency',
        'GBP',
        '--wait',
      ]);
      figures.push(`import until saved: ${result.seconds} s`);
      expect(result).toMatchObject({ orders: 25_900, lines: 541_909, badRowCount: 0 });
      expect(result.warnings).toContainEqual(
        expect.objectContaining({ code: 'ROWS_DISAGREE:createdAt', count: 43 }),
      );
    },
    LONG_MS,
  );

  test('has the known counts', async () => {
    expect(await client.graph.count({ edge: 'orders' })).toBe(25_900);
    expect(await client.graph.count({ edge: 'orderLines' })).toBe(541_909);
    expect(await client.graph.count({ edge: 'orderLines', filter: 'description == null' })).toBe(1454);
    expect(await client.graph.count({ edge: 'orders', filter: "channelKey == 'France'" })).toBe(461);
  });

  test('has the known totals', async () => {
    const totals = new Map();
    const query = { edge: 'orders', limit: 1000, node: { fields: ['orderNumber', 'orderTotal'] } };
    for await (const order of client.graph.nodes(query))
      totals.set(order.orderNumber, new Big(numberText(order.orderTotal)));
    expect([...totals.values()].reduce((sum, total) => sum.plus(total)).toFixed()).toBe('9747747.934');
    expect(['536365', '573585'].map((number) => totals.get(number).toFixed())).toEqual([
      '139.12',
      '16874.58',
    ]);

    const navigate = [{ edge: 'orderLines', count: true, limit: 0 }];
    const { nodes } = await client.graph.page({
      edge: 'orders',
      filter: "orderNumber == '573585'",
      node: { navigate },
    });
    expect(nodes[0].orderLines.totalCount).toBe(1114);
  });

  describe('has the known aggregates', () => {
    const groupsOf = async (aggregate, navigation = {}) =>
      (await client.graph.page({ edge: 'orders', limit: 0, aggregates: { a: aggregate }, ...navigation }))
        .aggregates.a.groups;

    test('of January 2011, by group and by during', async () => {
      const january = {
        key: { 'createdAt.month': '2011-01', currencyCode: 'GBP' },
        count: 1476,
        sum: { orderTotal: 560000.26 },
      };
      const monthly = { by: ['createdAt.month'], sum: ['orderTotal'] };
      expect(await groupsOf(monthly)).toContainEqual(january);
      expect(await groupsOf(monthly, { filter: "createdAt during '2011-01'" })).toEqual([january]);
    });

    test('of channels', async () => {
      const groups = await groupsOf({
        by: ['channelKey'],
        sum: ['orderTotal'],
        orderBy: 'sum.orderTotal desc',
      });
      expect(groups).toHaveLength(38);
      expect(groups[1]).toEqual({
        key: { channelKey: 'Netherlands', currencyCode: 'GBP' },
        count: 101,
        sum: { orderTotal: 284661.54 },
      });
    });

    test('of the channels with lantern', async () => {
      const search = { phrase: 'lantern', phraseFields: ['deliveries.orderLines.description'] };
      const groups = await groupsOf({ by: ['channelKey'], orderBy: 'count desc', limit: 3 }, search);
      expect(groups.map(({ key, count }) => [key.channelKey, count])).toEqual([
        ['United Kingdom', 1596],
        ['EIRE', 32],
        ['Spain', 7],
      ]);
    });

    test('of customers, and of all lines', async () => {
      expect(await groupsOf({ distinct: ['customerNumber'] })).toEqual([
        { key: {}, count: 25_900, distinct: { customerNumber: 4372 } },
      ]);
      expect(await groupsOf({ sum: ['orderLineTotal'] }, { edge: 'orderLines' })).toEqual([
        { key: { currencyCode: 'GBP' }, count: 541_909, sum: { orderLineTotal: 9747747.934 } },
      ]);
    });
  });

  describe('as indexed from change events', knownPhraseAnswers);

  test(
    'a misspelt word finds orders with the word that was meant',
    async () => {
      const [, ...rows] = readFileSync(join(FOLDER, 'misspellings.tsv'), 'utf8').trim().split('\n');
      let sum = 0;
      for (const [typed, meant] of rows.map((row) => row.split('\t'))) {
        const search = {
          phrase: `${typed} `,
          phraseMode: 'forgiving',
          phraseFields: ['orderLines.description'],
        };
        const { nodes } = await client.graph.page({
          edge: 'orders',
          ...search,
          limit: 20,
          node: { fields: ['orderId'] },
        });
        const [{ holding }] = await ordna.database.query(
          `select count(distinct order_id)::int as holding from order_lines
            where order_id = any($1) and $2 = any(string_to_array(translate(lower(description), $3, $4), ' '))`,
          [nodes.map(({ orderId }) => orderId), meant, PUNCTUATION, ' '.repeat(PUNCTUATION.length)],
        );
        sum += holding / Math.max(nodes.length, 1);
      }
      figures.push(`score on misspellings: ${((100 * sum) / rows.length).toFixed(1)}%`);
      expect(sum / rows.length).toBeGreaterThanOrEqual(0.53);
    },
    LONG_MS,
  );

  test(
    "a rebuild's progress shows in `ordna signals graph -w`",
    async () => {
      const watcher = cli.start(['signals', 'graph', '-w']);
      try {
        await waitFor(() => watcher.output.stdout.includes('graph/search/order'));
        const job = await measured('rebuild', ['search', 'update', 'order', '--rebuild', '--wait']);
        expect(job).toMatchObject({ kind: 'rebuild', state: 'succeeded', done: 25_900 });
        await waitFor(() =>
          /graph\/search\/order .*rebuilding[^]*graph\/search\/order .*idle/.test(watcher.output.stdout),
        );
      } finally {
        watcher.child.kill();
      }
      const steps = [...watcher.output.stdout.matchAll(/rebuilding .*? ([\d,]+)\/25,900/g)].map(([, done]) =>
        Number(done.replace(',', '')),
      );
      expect(new Set(steps.filter((done) => done > 0 && done < 25_900)).size).toBeGreaterThan(1);
    },
    LONG_MS,
  );

  describe('as rebuilt', knownPhraseAnswers);
});

describe('Northwind', () => {
  const ADDRESS = ['name', 'addressLine1', 'city'].map((key) => `deliveries.deliveryAddress.${key}`);

  test('imports without column flags', async () => {
    expect(await cli.json(['import', 'orders', NORTHWIND, '--currency', 'USD', '--wait'])).toMatchObject({
      orders: 830,
      lines: 2155,
    });
    expect(await client.graph.count({ edge: 'orders' })).toBe(25_900 + 830);
    expect(await client.graph.count({ edge: 'orderLines' })).toBe(541_909 + 2155);
  });

  test.each([
    ['spezialitaten', 6],
    ['Rua do Paço', 14],
    ["l'Abbaye", 5],
    ['munchen', 15],
  ])('%s finds %i orders', async (phrase, count) => {
    expect(await hits(phrase, ADDRESS)).toBe(count);
  });

  test('a changed delivery name is found at once, and the old one is not', async () => {
    const filter = "orderNumber == '10249'";
    const navigate = [{ edge: 'deliveries', node: { fields: ['deliveryId'] } }];
    const { nodes } = await client.graph.page({ edge: 'orders', filter, node: { navigate } });
    const [{ deliveryId }] = nodes[0].deliveries.nodes;
    expect(await hits('spezialitaten', '*', filter)).toBe(1);

    const commands = [{ type: 'setDeliveryAddress', deliveryId, name: 'Feinkost Quellmühle' }];
    await client.actors.send('order', '10249', [{ type: 'applyCommands', body: { commands } }]);

    expect(await hits('quellmuhle', '*')).toBe(1);
    expect(await hits('spezialitaten', '*', filter)).toBe(0);
  });
});
