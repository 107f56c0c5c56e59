import * as fc from 'fast-check';
import { matchPhrase, parsePhrase } from '#phrase';
import { DEFAULT_LIMITS } from '#settings';
import { startOrdna } from '#testing';
import {
  aggregatesOf,
  CURRENCIES,
  expectedAggregates,
  periodOf,
  ZONES,
} from '../graph/support/aggregate-oracle.js';
import { grant, rights } from '../graph/support/grant-oracle.js';
import { orderFilters, orderings, pageBothWays } from '../graph/support/query-oracle.js';
import { defineFields, sampleOrders, storeOrders } from '../graph/support/sample-orders.js';

const orders = await sampleOrders(40, 8, CURRENCIES);
const mayAll = () => true;

let ordna, user;
beforeAll(async () => {
  ordna = await startOrdna();
  await storeOrders(ordna.owner, orders);
  await defineFields(ordna.owner);
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

const search = async (navigation, client = ordna.owner) =>
  (
    await client.graph([
      { edge: 'orders', phraseFields: ['orderLines.description'], count: true, ...navigation },
    ])
  ).orders;

function hitsOf(phrase, may = mayAll) {
  const isReadable = (line) =>
    line.description && may('orderLine', line, 'query') && may('orderLine', line, 'field:description');
  const valuesOf = ({ orderLines }) =>
    orderLines
      .filter(isReadable)
      .map(({ description }) => ({ text: description, kind: 'text', isOwn: false }));
  const parsed = parsePhrase(phrase, DEFAULT_LIMITS);
  return orders.filter(
    (order) => may('order', order, 'query') && matchPhrase(parsed, valuesOf(order)) !== undefined,
  );
}

const queries = fc.record({
  phrase: fc.constantFrom('lantern', 'heart', 'lant*', '"heart lantern"', 'cake stand', 'nowhere'),
  filter: fc.oneof(fc.constant({ test: () => true }), orderFilters),
  aggregates: aggregatesOf('order'),
  timeZone: fc.constantFrom(...ZONES),
  limit: fc.nat(2),
});

async function check(client, may, { filter, ...navigation }) {
  const { phrase, aggregates, timeZone } = navigation;
  const hits = hitsOf(phrase, may).filter(filter.test);
  const page = await search({ ...navigation, filter: filter.text }, client);
  expect(page.totalCount).toBe(hits.length);
  expect(page.aggregates).toEqual(expectedAggregates(aggregates, 'order', hits, { may, timeZone }));
}

it('aggregates every hit, whatever the page', async () => {
  const property = fc.asyncProperty(queries, (query) => check(ordna.owner, mayAll, query));
  await fc.assert(property, { seed: 61, numRuns: 30, endOnFailure: true });
});

it('aggregates only the hits and values that the grants cover', async () => {
  const property = fc.asyncProperty(
    rights(orders, { everyField: true }),
    queries,
    async ({ aces, attributes, may }, query) => {
      await grant(ordna, user, aces, attributes);
      await check(user, may, query);
    },
  );
  await fc.assert(property, { seed: 62, numRuns: 25, endOnFailure: true });
});

it('pages beside aggregates as it does without them, in any order', async () => {
  const phrases = fc.constantFrom(
    { phrase: 'lantern' },
    // Names as well as lines hold these, so their hits have several ranks.
    { phrase: 'lantern', phraseFields: '*' },
    { phrase: 'l', phraseMode: 'forgiving', phraseFields: '*' },
  );
  const orderBy = fc.oneof(
    fc.constantFrom(undefined, 'orderNumber natural desc'),
    orderings(['customerNumber', 'orderTotal', 'createdAt'], 'orderId').map(({ text }) => text),
  );
  const property = fc.asyncProperty(phrases, orderBy, async (phrase, order) => {
    const navigation = { ...phrase, orderBy: order, node: { fields: ['orderNumber'] } };
    const beside = (paging) => search({ ...navigation, ...paging, aggregates: { all: {} } });
    const alone = await search(navigation);
    expect(alone.totalCount).toBeGreaterThan(4);
    expect(await pageBothWays(beside, 4)).toEqual(alone.nodes);
  });
  await fc.assert(property, { seed: 63, numRuns: 20, endOnFailure: true });
});

it('aggregates the step that a forgiving search answers from', async () => {
  const { phraseStep, aggregates } = await search({
    phrase: 'lanetrn ',
    phraseMode: 'forgiving',
    limit: 1,
    aggregates: { all: {} },
  });
  expect([phraseStep, aggregates.all.groups]).toEqual([
    'close',
    [{ key: {}, count: hitsOf('lantern').length }],
  ]);
});

it.each(ZONES)('narrows hits by during in the zone %s', async (timeZone) => {
  const { totalCount } = await search({
    phrase: 'lantern',
    filter: "createdAt during '2024-03-01'",
    timeZone,
    limit: 1,
  });
  expect(totalCount).toBe(
    hitsOf('lantern').filter(({ createdAt }) => periodOf(createdAt, 'day', timeZone) === '2024-03-01').length,
  );
});

it('pages hits in natural order', async () => {
  const navigation = { phrase: 'lantern', orderBy: 'orderNumber natural', node: { fields: ['orderNumber'] } };
  expect(await pageBothWays((paging) => search({ ...navigation, ...paging }), 4)).toEqual(
    hitsOf('lantern').map(({ orderNumber }) => ({ orderNumber })),
  );
});
