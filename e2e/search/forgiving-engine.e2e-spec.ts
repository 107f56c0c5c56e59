import { atLevel, LEVEL, matchPhrase, parseForgiving } from '#phrase';
import * as fc from 'fast-check';
import { field, openOrderIndex, order, sources } from './order-index.js';

const SEED = 16;
const STORED = [
  ...[
    'Müller',
    'Mueller',
    'Miller',
    'Muller',
    "O'Brien",
    'Obrien',
    'van der Berg',
    'Li',
    'Wu',
    'Lindqvist',
    'Иванов',
  ],
  ...[
    'lantern',
    'lanterns',
    'mug',
    'mug2',
    'LE5 2EL',
    'W101845',
    '000123',
    '123',
    '+49 171 5550123',
    '0171 5550123',
  ],
  ...['ann85@example.org', '王小明', '𐐀bcde', `lant${'x'.repeat(300)}ern`],
];
const TYPED = [
  ...STORED,
  ...[
    'muler',
    'meuller',
    'obrian',
    'vanderberg',
    'van derberg',
    'qvist',
    'lindq',
    'l',
    'ul',
    'lantren',
    'latnerms',
    'mag',
  ],
  ...[
    'le52el',
    '1845',
    '1846',
    '#123',
    'Order #123',
    '0049 171 555 01 23',
    '+44 171 5550123',
    '0171 55',
    'Иваноф',
  ],
  ...[
    'ann85@exmaple.org',
    'example.o',
    '𐐀bdce',
    'liwu',
    'li-w',
    '"li wu"',
    'lant*',
    '*ern',
    'w*',
    'van-der-ber*',
  ],
];
const joined = (pieces, separators, maxLength) =>
  fc
    .tuple(fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }), fc.constantFrom(...separators))
    .map(([parts, separator]) => parts.join(separator));
const text = joined(STORED, [' ', ' ', '-', ', '], 3);
// Past the lengths up to which a value gets further forms, and keys on the embedded engine.
const longText = text.map((each) => `${`${'f'.repeat(100)} `.repeat(41)}${each}`);

const orders = await fc.sample(
  fc.record({
    id: fc.uuid({ version: 4 }),
    created_at: fc.integer({ min: 10, max: 28 }).map((day) => `2024-01-${day}T00:00:00.000Z`),
    channel_key: fc.constantFrom('A', 'B'),
    customer_number: joined(STORED, ['-'], 1),
    invoice_address: fc.record({ name: text }),
    lines: fc.array(
      fc.record({
        description: fc.oneof({ weight: 30, arbitrary: text }, { weight: 1, arbitrary: longText }),
      }),
      {
        maxLength: 4,
      },
    ),
  }),
  { seed: SEED, numRuns: 120, unbiased: true },
);
const TEXTS = {
  customerNumber: (row) => [row.customer_number],
  'invoiceAddress.name': (row) => [row.invoice_address.name],
  'deliveries.orderLines.description': (row) => row.lines.map((line) => line.description),
};

const search = fc.record({
  text: fc
    .tuple(fc.oneof(joined(TYPED, [' '], 1), joined(TYPED, [' '], 3)), fc.constantFrom('', ' '))
    .map((parts) => parts.join('')),
  level: fc.constantFrom(0, 1, 2, 3, LEVEL.loosest),
  paths: fc.subarray(Object.keys(TEXTS), { minLength: 1 }),
  channel: fc.constantFrom(undefined, 'A'),
});

let index;
beforeAll(async () => {
  index = await openOrderIndex();
  await index.add(orders);
});
afterAll(() => index?.close());

async function requestFor(text, level, scope = { node: order, sources }) {
  const typed = atLevel(parseForgiving(text, index.settings.limits), level);
  return { typed, request: { ...scope, phrase: await index.reader.withDictionary(scope, typed) } };
}

const descending = (left, right) => (left < right) - (left > right);

async function prepare({ text, level, paths, channel }) {
  const filter = channel && { kind: 'in', field: field('channelKey'), values: [channel] };
  const scope = { node: order, sources: sources.filter(({ path }) => paths.includes(path)), filter };
  const { typed, request } = await requestFor(text, level, scope);
  const expected = orders
    .filter((row) => !channel || row.channel_key === channel)
    .map((row) => {
      const values = scope.sources.flatMap(({ path, kind, edges }) =>
        TEXTS[path](row).map((value) => ({ text: value, kind, isOwn: edges.length === 0 })),
      );
      return { ...row, rank: matchPhrase(typed, values) };
    })
    .filter(({ rank }) => rank !== undefined)
    .sort((a, b) => a.rank - b.rank || descending(a.created_at, b.created_at) || descending(a.id, b.id));
  return { request, expected };
}

const hitOf = ({ id, rank }) => ({ id, rank });
const byId = (left, right) => descending(left.id, right.id);

test('the engine finds what the pure matcher finds, with the same ranks, at every level', async () => {
  let searchesWithHits = 0;
  const property = fc.asyncProperty(search, async (given) => {
    const { request, expected } = await prepare(given);
    const { hits, isExact } = await index.reader.candidates(request);
    if (expected.length > 0) searchesWithHits++;
    if (isExact) expect(hits.sort(byId)).toEqual(expected.map(hitOf).sort(byId));
    else expect(hits.map(({ id }) => id)).toEqual(expect.arrayContaining(expected.map(({ id }) => id)));
  });
  const all = { level: LEVEL.loosest, paths: Object.keys(TEXTS) };
  const examples = [...TYPED, 'li wu muler lantren 123', 'l u m r e n', 'la an nt te er rn l* *n* 12 23'].map(
    (text) => [{ ...all, text }],
  );
  await fc.assert(property, { seed: SEED, numRuns: 250, examples });
  expect(searchesWithHits).toBeGreaterThan(120);
});

test('pages by rank and age reach each hit once, with a true total', async () => {
  const sort = [
    { by: 'rank', descending: false },
    { by: field('createdAt'), descending: true },
    { by: order.primaryKey, descending: true },
  ];
  const property = fc.asyncProperty(
    search,
    fc.integer({ min: 2, max: 12 }),
    fc.boolean(),
    async (given, limit, count) => {
      const { request, expected } = await prepare(given);
      fc.pre(index.reader.isExact(request.phrase) && expected.length > 0);
      for (let start = 0; start <= expected.length; start += limit) {
        const last = expected[start - 1];
        const after = last && [String(last.rank), last.created_at, last.id];
        expect(await index.reader.page({ ...request, sort, after, limit, count })).toEqual({
          hits: expected.slice(start, start + limit).map(hitOf),
          total: count ? expected.length : undefined,
        });
      }
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 60 });
});

const closeTo = async (text) =>
  (await index.reader.candidates((await requestFor(text, LEVEL.loosest)).request)).hits;

test('a mistyped word finds all of its hundreds of neighbours', async () => {
  const letters = [...'bcdfghjklmnpqrstvwxz'];
  const names = letters.flatMap((first) => letters.map((last) => `${first}yyyy${last}`));
  await index.add(names.map((name) => ({ invoice_address: { name } })));
  expect(await closeTo('ayyyya')).toHaveLength(400);
});

test('a word stays in the dictionary until its last value is gone', async () => {
  const ids = await index.add(['Zebulon One', 'Zebulon Two'].map((name) => ({ invoice_address: { name } })));
  const remove = (id) => index.write([{ id, digest: null, values: [], attributes: {} }], 2);
  await remove(ids[0]);
  expect(await closeTo('zebluon')).toMatchObject([{ id: ids[1] }]);
  await remove(ids[1]);
  expect(await closeTo('zebluon')).toEqual([]);
  // Elasticsearch keeps a deleted document's terms until it merges their segment.
  const {
    near: [near],
  } = await index.engine.askDictionary(index.name, { spellings: ['zebluon'], parts: [] });
  expect(index.engine.name === 'postgres' ? near : []).not.toContain('zebulon');
});
