import { addTag, apply, bodyOf, createOrder, deliveryWith, setFields, startOrdna } from '#testing';
import * as fc from 'fast-check';
import { defineFields } from '../graph/support/sample-orders.js';

/** More hits than are simply looked up, or sifted for a small page. */
const orders = Array.from({ length: 900 }, (_, at) => ({
  number: `N${String(at).padStart(3, '0')}`,
  word: at % 9 === 4 ? 'candle' : 'lantern',
  tags: [at % 2 ? [] : 'even', at % 5 ? [] : 'fifth', at < 3 ? 'first' : []].flat(),
  country: [null, 'SE', 'DE'][at % 3],
  weight: at,
  quantity: 1 + (at % 7),
}));

const FILTERS = {
  '': () => true,
  "tags anyof ['first', 'fifth']": ({ tags }) => tags.includes('first') || tags.includes('fifth'),
  "tags allof ['even', 'fifth']": ({ tags }) => tags.includes('even') && tags.includes('fifth'),
  "not (tags anyof ['even'])": ({ tags }) => !tags.includes('even'),
  "invoiceAddress.countryCode != 'SE'": ({ country }) => country !== 'SE',
  "invoiceAddress.countryCode in ['DE', null] and weight < 500": ({ country, weight }) =>
    country !== 'SE' && weight < 500,
  'weight < 12': ({ weight }) => weight < 12,
  'weight > 880': ({ weight }) => weight > 880,
  "weight < 0 or tags anyof ['first']": ({ weight, tags }) => weight < 0 || tags.includes('first'),
  'weight > 9999': () => false,
};

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ separate: ['search-indexer'] });
  owner = ordna.owner;
  await defineFields(owner, { weight: 'number' });
  const entries = orders.map(({ number, word, tags, country, weight, quantity }) => ({
    messages: [
      createOrder(
        number,
        ...tags.map(addTag),
        setFields({ weight }),
        { type: 'setInvoiceAddress', countryCode: country },
        ...deliveryWith({ description: word, quantity }),
      ),
    ],
  }));
  bodyOf(await owner.post('/resources/actors/order', entries));
  await owner.graph([{ edge: 'orders', phrase: 'lantern', phraseFields: '*' }]);
});
afterAll(() => ordna?.stop());

const queries = fc.record({
  phrase: fc.constantFrom(['lantern'], ['lant*'], ['lantern ', 'forgiving'], ['lanterm ', 'forgiving']),
  filter: fc.constantFrom(...Object.keys(FILTERS)),
  atLeast: fc.constantFrom(undefined, undefined, 2, 7, 8),
  orderBy: fc.constantFrom(undefined, 'orderNumber', 'orderNumber desc'),
  count: fc.boolean(),
  limit: fc.constantFrom(1, 3, 20),
});

async function holdsToTheOracle({ phrase: [phrase, phraseMode], atLeast, ...rest }) {
  const { filter, orderBy, count, limit } = rest;
  const matching = orders.filter(
    (order) => order.word === 'lantern' && FILTERS[filter](order) && !(order.quantity < atLeast),
  );
  const expected = (orderBy === 'orderNumber' ? matching : matching.toReversed()).map(({ number }) => number);
  const navigate = atLeast ? [{ edge: 'orderLines', require: true, filter: `quantity >= ${atLeast}` }] : [];
  const query = {
    edge: 'orders',
    phrase,
    phraseMode,
    phraseFields: '*',
    ...rest,
    node: { fields: ['orderNumber'], navigate },
  };
  const expectPage = async (paging, start) => {
    const { orders: page } = await owner.graph([{ ...query, ...paging }]);
    expect(page.nodes.map(({ orderNumber }) => orderNumber)).toEqual(expected.slice(start, start + limit));
    if (count) expect(page.totalCount).toBe(expected.length);
    return page;
  };
  const first = await expectPage({}, 0);
  expect(first.hasMore).toBe(expected.length > limit);
  if (!first.hasMore) return;
  const second = await expectPage({ after: first.lastCursor }, limit);
  await expectPage({ before: second.firstCursor }, 0);
}

test('a common word gives the right pages and totals under every filter and `require`', async () => {
  await fc.assert(fc.asyncProperty(queries, holdsToTheOracle), { seed: 5, numRuns: 70 });
});

test('they stay right while the index has old values', async () => {
  await ordna.service('search-indexer').stop();
  for (const order of [0, 1, 2, 450, 897, 898, 899].map((at) => orders[at])) {
    const removals = order.tags.map((key) => ({ type: 'removeTag', key }));
    Object.assign(order, {
      tags: order.tags.includes('even') ? [] : ['even', 'fifth'],
      weight: 899 - order.weight,
      country: 'SE',
    });
    await owner.actor('order', order.number, [
      apply(...removals, ...order.tags.map(addTag), setFields({ weight: order.weight }), {
        type: 'setInvoiceAddress',
        countryCode: 'SE',
      }),
    ]);
  }
  owner.position = undefined;
  await fc.assert(fc.asyncProperty(queries, holdsToTheOracle), { seed: 6, numRuns: 50 });
});
