import { matchPhrase } from '#phrase';
import { canPushFilter } from '#search-engine';
import Big from 'big.js';
import * as fc from 'fast-check';
import { field, openOrderIndex, order, sources } from './order-index.js';

const SEED = 11;
const LONG = `lant${'x'.repeat(300)}ern`;
const WORDS = [
  'lantern',
  'LANT',
  'stand',
  'cakestand',
  'Müller',
  'ab',
  't',
  '1234',
  '12345',
  '王',
  '小明',
  'हिंदी',
  '𐐀bc',
  LONG,
];
const word = fc.constantFrom(...WORDS);
const joinedBy = (part, separators, maxLength) =>
  fc
    .tuple(fc.array(part, { minLength: 1, maxLength }), fc.constantFrom(...separators))
    .map(([parts, separator]) => parts.join(separator));
const text = joinedBy(word, [' ', '-', '%_', '\\'], 5);
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 3 });

const byCodePoint = (left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right));
const microseconds = (instant) => instant.replace('Z', '').padEnd(26, '0');
const ATTRIBUTES = {
  channelKey: { values: ['', 'a', 'A', 'ab', 'é', '\uffee', '😀'], compare: byCodePoint },
  orderTotal: {
    values: [
      '0',
      '-0.00',
      '-1.2',
      '-1.23',
      '-12',
      '0.001',
      '9',
      '10',
      '10.0',
      '9007199254740992',
      '9007199254740993',
    ],
    compare: (left, right) => new Big(left).cmp(right),
  },
  createdAt: {
    values: [
      '1969-12-31T23:59:59.999Z',
      '2024-01-01T00:00:00.000Z',
      '2024-01-01T00:00:00.000001Z',
      '2024-01-01T00:00:00.001Z',
    ],
    compare: (left, right) => byCodePoint(microseconds(left), microseconds(right)),
  },
  taxIncluded: { values: ['true', 'false'], compare: byCodePoint },
};
const valueOf = (name) => fc.constantFrom(...ATTRIBUTES[name].values);

const orders = await fc.sample(
  fc.record({
    id: fc.uuid({ version: 4 }),
    customer_number: orNull(joinedBy(word, ['-', ''], 2)),
    invoice_address: fc.record({ name: orNull(text) }),
    channel_key: orNull(valueOf('channelKey')),
    order_total: valueOf('orderTotal'),
    created_at: valueOf('createdAt'),
    tax_included: valueOf('taxIncluded'),
    lines: fc.array(fc.record({ description: orNull(text), product_number: joinedBy(word, ['-'], 3) }), {
      maxLength: 3,
    }),
  }),
  { seed: SEED, numRuns: 150, unbiased: true },
);
ATTRIBUTES.orderId = { values: orders.slice(0, 5).map(({ id }) => id), compare: byCodePoint };

const TEXTS = {
  customerNumber: (row) => [row.customer_number],
  'invoiceAddress.name': (row) => [row.invoice_address.name],
  'deliveries.orderLines.productNumber': (row) => row.lines.map((line) => line.product_number),
  'deliveries.orderLines.description': (row) => row.lines.map((line) => line.description),
};

const piece = fc.oneof(
  word,
  fc.constantFrom(
    'lant*',
    '*stand',
    '*ante*',
    'lan*ern',
    '123*',
    '*',
    'ab1234',
    'muller',
    '*234',
    '*ant*ern',
    '*𐐀bc',
  ),
);
const term = fc.oneof(
  piece,
  joinedBy(piece, ['-'], 3),
  joinedBy(word, [' '], 3).map((words) => `"${words}"`),
);
const name = fc.constantFrom(...Object.keys(ATTRIBUTES));
const { filter } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 2 },
    name.chain((of) =>
      fc.oneof(
        fc.constant({ kind: 'null', field: field(of) }),
        fc.array(valueOf(of), { maxLength: 4 }).map((values) => ({ kind: 'in', field: field(of), values })),
        fc
          .tuple(fc.constantFrom('<', '<=', '>', '>='), valueOf(of))
          .map(([operator, value]) => ({ kind: 'compare', field: field(of), operator, value })),
      ),
    ),
    fc.record({ kind: fc.constant('not'), operand: tie('filter') }),
    fc.record({ kind: fc.constantFrom('and', 'or'), operands: fc.array(tie('filter'), { maxLength: 3 }) }),
  ),
}));
const search = fc.record({
  text: joinedBy(term, [' '], 2).filter((phrase) => phrase.length <= 1000),
  paths: fc.subarray(Object.keys(TEXTS), { minLength: 1 }),
  filter: fc.option(filter, { nil: undefined, freq: 2 }),
});

function passes(row, condition) {
  const value = row[condition.field?.column];
  const compared = (other) => ATTRIBUTES[condition.field.name].compare(value, other);
  switch (condition.kind) {
    case 'and':
      return condition.operands.every((operand) => passes(row, operand));
    case 'or':
      return condition.operands.some((operand) => passes(row, operand));
    case 'not':
      return !passes(row, condition.operand);
    case 'null':
      return value === null;
    case 'in':
      return value !== null && condition.values.some((other) => compared(other) === 0);
    case 'compare': {
      const allowed = { '<': [-1], '<=': [-1, 0], '>': [1], '>=': [0, 1] }[condition.operator];
      return value !== null && allowed.includes(compared(condition.value));
    }
  }
}

function prepare({ text, paths, filter }) {
  const request = index.request(text, {
    sources: sources.filter(({ path }) => paths.includes(path)),
    filter,
  });
  fc.pre(request.phrase.kind === 'terms');
  const expected = orders
    .filter((row) => !filter || passes(row, filter))
    .flatMap((row) => {
      const values = request.sources.flatMap(({ path, kind, edges }) =>
        TEXTS[path](row).flatMap((value) =>
          value === null ? [] : { text: value, kind, isOwn: edges.length === 0 },
        ),
      );
      const rank = matchPhrase(request.phrase, values);
      return rank === undefined ? [] : { ...row, rank };
    });
  return { request, expected };
}

const hitOf = ({ id, rank }) => ({ id, rank });
const byId = (left, right) => byCodePoint(left.id, right.id);

let index;
beforeAll(async () => {
  index = await openOrderIndex();
  await index.add(orders);
});
afterAll(() => index?.close());

test('the engine finds what the pure matcher finds, with the same ranks', async () => {
  let searchesWithHits = 0;
  const property = fc.asyncProperty(search, async (given) => {
    const { request, expected } = prepare(given);
    if (given.filter) expect(canPushFilter(order, given.filter)).toBe(true);
    const { hits, isExact } = await index.reader.candidates(request);
    if (expected.length > 0) searchesWithHits++;
    if (isExact) expect(hits.sort(byId)).toEqual(expected.map(hitOf).sort(byId));
    else expect(hits.map(({ id }) => id)).toEqual(expect.arrayContaining(expected.map(({ id }) => id)));
  });
  await fc.assert(property, { seed: SEED, numRuns: 400 });
  expect(searchesWithHits).toBeGreaterThan(100);
});

const key = fc.record({ by: fc.oneof(fc.constant('rank'), name.map(field)), descending: fc.boolean() });
const anyOrder = fc.record({
  keys: fc.array(key, { maxLength: 3 }),
  idDescending: fc.boolean(),
  count: fc.boolean(),
});
// The embedded engine has a way of its own for these.
const byAge = fc.tuple(fc.constantFrom(true, true, false), fc.boolean()).map(([isRanked, descending]) => ({
  keys: [...(isRanked ? [{ by: 'rank', descending: false }] : []), { by: field('createdAt'), descending }],
  idDescending: descending,
  count: false,
}));

test.each([
  ['in any order, with a true total', anyOrder],
  ['by rank and age', byAge],
])('paging reaches each hit once, both ways, %s', async (_, ordering) => {
  const paging = fc.record({ backwards: fc.boolean(), limit: fc.integer({ min: 3, max: 20 }) });
  const property = fc.asyncProperty(
    search,
    ordering,
    paging,
    async (given, { keys, idDescending, count }, { backwards, limit }) => {
      const { request, expected } = prepare(given);
      fc.pre(index.reader.isExact(request.phrase) && expected.length > 0);
      const sort = [...keys, { by: order.primaryKey, descending: idDescending }];
      const valuesOf = (row) => sort.map(({ by }) => (by === 'rank' ? String(row.rank) : row[by.column]));
      expected.sort((leftRow, rightRow) => {
        const [left, right] = [valuesOf(leftRow), valuesOf(rightRow)];
        const orderings = sort.map(({ by, descending }, at) => {
          if (left[at] === null || right[at] === null) return (left[at] === null) - (right[at] === null);
          return (ATTRIBUTES[by.name]?.compare ?? byCodePoint)(left[at], right[at]) * (descending ? -1 : 1);
        });
        return orderings.find(Boolean) ?? 0;
      });
      if (backwards) expected.reverse();

      for (let start = 0; start <= expected.length; start += limit) {
        const after = start > 0 ? valuesOf(expected[start - 1]) : undefined;
        expect(await index.reader.page({ ...request, sort, after, backwards, limit, count })).toEqual({
          hits: expected.slice(start, start + limit).map(hitOf),
          total: count ? expected.length : undefined,
        });
      }
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 80 });
});
