import * as fc from 'fast-check';
import { bodyOf, create, createOrder, deliveryWith, setFields, startOrdna } from '#testing';
import { aggregatesOf, CURRENCIES, expectedAggregates, linesOf, ZONES } from './support/aggregate-oracle.js';
import { grant, rights } from './support/grant-oracle.js';
import { filters, LINE_VALUES, orderFilters } from './support/query-oracle.js';
import { defineFields, sampleOrders, storeOrders } from './support/sample-orders.js';

const orders = await sampleOrders(40, 7, CURRENCIES);
const range = (length, make) => Array.from({ length }, (_, at) => make(at));

let ordna, owner, user;
beforeAll(async () => {
  ordna = await startOrdna();
  owner = ordna.owner;
  await storeOrders(owner, orders);
  await defineFields(owner);
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

const post = (navigation, client = owner, query = '') =>
  client.post(`/resources/graph${query}`, [{ edge: 'orders', alias: 'all', limit: 0, ...navigation }]);
const groupsOf = async (aggregate, navigation, client) =>
  bodyOf(await post({ aggregates: { a: aggregate }, ...navigation }, client)).all.aggregates.a.groups;

describe('against the oracle', () => {
  const queries = fc.record({
    ofOrders: aggregatesOf('order'),
    ofLines: aggregatesOf('orderLine'),
    filter: orderFilters,
    lineFilter: filters(LINE_VALUES),
    require: fc.boolean(),
    timeZone: fc.constantFrom(...ZONES),
  });

  async function check(client, may, { ofOrders, ofLines, filter, lineFilter, require, timeZone }) {
    const lines = { edge: 'orderLines', filter: lineFilter.text, limit: 0, aggregates: ofLines };
    const node = { navigate: [{ ...lines, require }] };
    const answer = await client.graph([
      {
        edge: 'orders',
        filter: filter.text,
        orderBy: 'orderNumber',
        limit: 4,
        count: true,
        timeZone,
        aggregates: ofOrders,
        node,
      },
      { ...lines, timeZone },
    ]);
    const linesIn = (some) =>
      linesOf(some).filter((line) => may('orderLine', line, 'query') && lineFilter.test(line));
    const found = orders
      .filter(
        (order) =>
          may('order', order, 'query') && filter.test(order) && (!require || linesIn([order]).length > 0),
      )
      .sort((left, right) => (left.orderNumber < right.orderNumber ? -1 : 1));
    const ofLinesIn = (some) => expectedAggregates(ofLines, 'orderLine', linesIn(some), { may, timeZone });

    expect(answer.orders.totalCount).toBe(found.length);
    expect(answer.orders.aggregates).toEqual(expectedAggregates(ofOrders, 'order', found, { may, timeZone }));
    expect(answer.orderLines.aggregates).toEqual(ofLinesIn(orders));
    expect(answer.orders.nodes.map(({ orderLines }) => orderLines.aggregates)).toEqual(
      found.slice(0, 4).map((order) => ofLinesIn([order])),
    );
  }

  it('with filters, require and time zones, at the root and for each parent', async () => {
    const property = fc.asyncProperty(queries, (query) => check(owner, () => true, query));
    await fc.assert(property, { seed: 41, numRuns: 60, endOnFailure: true });
  });

  it('under random grants', async () => {
    const property = fc.asyncProperty(
      rights(orders, { everyField: true }),
      queries,
      async ({ aces, attributes, may }, query) => {
        await grant(ordna, user, aces, attributes);
        await check(user, may, query);
      },
    );
    await fc.assert(property, { seed: 42, numRuns: 50, endOnFailure: true });
  });
});

it('needs field on what is grouped or measured, and on the currency of an amount', async () => {
  await grant(ordna, user, ['graph/order:query', 'graph/order:field:orderTotal', 'graph/orderLine']);
  const required = async (edge, a) =>
    (await post({ edge, aggregates: { a } }, user)).body.error?.details.required;
  expect(await required('orders', {})).toBeUndefined();
  expect(await required('orders', { by: ['createdAt.day'] })).toBe('graph/order:field:createdAt');
  expect(await required('orders', { sum: ['orderTotal'] })).toBe('graph/order:field:currencyCode');
  expect(await required('orderLines', { max: ['unitPrice'] })).toBe('graph/order:field:currencyCode');
  expect(await required('orderLines', { sum: ['quantity'] })).toBeUndefined();
});

describe('in the other forms', () => {
  const aggregates = { years: { by: ['createdAt.year'], sum: ['orderTotal'] }, all: {} };
  const expected = expectedAggregates({ ...aggregates, all: { by: [] } }, 'order', orders, {
    may: () => true,
    timeZone: 'America/Lima',
  });

  it('GraphQL and the flat form answer as JSON does', async () => {
    const query = `query ($asked: JSON) { given: orders(timeZone: "America/Lima", aggregates: $asked) { aggregates }
      written: orders(timeZone: "America/Lima", aggregates: {years: {by: ["createdAt.year"], sum: ["orderTotal"]}, all: {}}) { aggregates }
      unselected: orders(aggregates: $asked) { hasMore } }`;
    expect(bodyOf(await owner.post('/graphql', { query, variables: { asked: aggregates } })).data).toEqual({
      given: { aggregates: expected },
      written: { aggregates: expected },
      unselected: { hasMore: false },
    });
    const misspelt = await owner.post('/graphql', {
      query: '{ orders(aggregates: {a: {summ: []}}) { aggregates } }',
    });
    expect([misspelt.status, misspelt.text]).toEqual([400, expect.stringContaining("Did you mean 'sum'")]);

    const during = { field: 'createdAt', op: 'during', value: '2024' };
    const flat = { resource: 'order', filters: [during], limit: 0, timeZone: 'America/Lima', aggregates };
    expect(bodyOf(await owner.post('/resources/graph/query', flat)).aggregates).toEqual(expected);
  });

  it('CSV has a row for each group', async () => {
    const csv = (navigation) => post(navigation, owner, '?format=csv');
    expect((await csv({ aggregates, timeZone: 'America/Lima' })).text.split('\r\n')).toEqual([
      'aggregate,createdAt.year,currencyCode,count,sum.orderTotal',
      ...expected.years.groups.map(
        ({ key, count, sum }) => `years,2024,${key.currencyCode},${count},${sum.orderTotal}`,
      ),
      'all,,,40,',
      '',
    ]);
    const [{ orderNumber, orderLines }] = orders;
    const node = { fields: ['orderNumber'], navigate: [{ edge: 'orderLines', aggregates: { a: {} } }] };
    expect((await csv({ filter: `orderNumber == '${orderNumber}'`, limit: 1, node })).text).toBe(
      `orderNumber,orderLines.count\r\n${orderNumber},${orderLines.length}\r\n`,
    );
    expect((await csv({ aggregates, limit: 1, node })).status).toBe(400);
  });
});

it.each([
  [
    { aggregates: Object.fromEntries(range(11, (at) => [`a${at}`, {}])) },
    'LIMIT_EXCEEDED',
    /aggregates .* 10\./,
  ],
  [{ aggregates: { a: { by: Array(5).fill('tags') } } }, 'LIMIT_EXCEEDED', /keys .* 4\./],
  [{ aggregates: { a: { sum: Array(21).fill('weight') } } }, 'LIMIT_EXCEEDED', /fields .* 20\./],
  [{ aggregates: { ['__proto__']: {} } }, 'INVALID_REQUEST', /cannot be named/],
  [{ aggregates: { a: { limit: 10_001 } } }, 'LIMIT_EXCEEDED', /groups .* 10000\./],
  [{ aggregates: { a: { by: ['chanelKey'] } } }, 'UNKNOWN_FIELD', /a\.by\[0\].*'channelKey'/],
  [{ aggregates: { a: { by: ['createdAt.decade'] } } }, 'UNKNOWN_FIELD', /quarter/],
  [{ aggregates: { a: { by: ['invoiceAddress'] } } }, 'INVALID_QUERY', /invoiceAddress\.city/],
  [{ aggregates: { a: { sum: ['orderNumber'] } } }, 'INVALID_QUERY', /sum does not apply/],
  [{ aggregates: { a: { orderBy: 'sum.orderTotal' } } }, 'INVALID_ORDER_BY', /no key or measure/],
  [
    { edge: 'deliveries', node: { navigate: [{ edge: 'order', aggregates: {} }] } },
    'INVALID_QUERY',
    /single/,
  ],
  [{ timeZone: 'Europe/Londn' }, 'INVALID_QUERY', /'Europe\/London'/],
  [{ timeZone: 'BST' }, 'INVALID_QUERY', /IANA/],
  [{ filter: "createdAt during '2024-02-30'" }, 'INVALID_FILTER', /period/],
  [{ filter: 'orderTotal during today' }, 'INVALID_FILTER', /instant/],
  [{ orderBy: 'orderTotal natural' }, 'INVALID_ORDER_BY', /text/],
])('refuses mistake %#', async (navigation, code, message) => {
  expect(await post(navigation)).toMatchObject({
    status: 400,
    body: { error: { code, message: expect.stringMatching(message) } },
  });
});

describe('on orders of its own', () => {
  const only = (number) => ({ filter: `orderNumber == '${number}'` });

  it('keeps every digit of a sum, and twelve decimals of an average', async () => {
    const prices = ['12345678901234567.89', '0.01', '0.1'].map((text) => JSON.rawJSON(text));
    await owner.actor('order', 'new', [
      createOrder('EXACT', ...deliveryWith(...prices.map((unitPrice) => ({ unitPrice })))),
    ]);
    const aggregates = { a: { sum: ['unitPrice'], avg: ['unitPrice'] } };
    const { text } = await post({ edge: 'orderLines', filter: "order.orderNumber == 'EXACT'", aggregates });
    expect(text).toContain(
      '{"unitPrice":12345678901234568},"avg":{"unitPrice":4115226300411522.666666666667}',
    );
  });

  it('counts a node once where a custom single edge has several matches', async () => {
    const edge = { field: 'customerNumber', relatedSet: 'skus', relatedField: 'name', cardinality: 'single' };
    bodyOf(await owner.put('/resources/registry/graph/order/edges/namesake', edge));
    for (const number of ['FIRST', 'SECOND']) await owner.actor('sku', number, [create({ name: 'C1' })]);
    expect(await groupsOf({ by: ['namesake.skuNumber'] }, { filter: "customerNumber == 'C1'" })).toEqual([
      {
        key: { 'namesake.skuNumber': 'FIRST' },
        count: orders.filter(({ customerNumber }) => customerNumber === 'C1').length,
      },
    ]);
  });

  it('counts a repeated member once, and refuses lists that multiply past the limit', async () => {
    for (const name of ['left', 'right']) {
      bodyOf(
        await owner.put(`/resources/registry/graph/order/fields/${name}`, {
          type: '[text]',
          source: "dynamic->'many'",
        }),
      );
    }
    await owner.actor('order', 'new', [
      createOrder('LISTS', setFields({ many: ['0', ...range(1000, String)] })),
    ]);
    expect(await groupsOf({ by: ['left'], orderBy: 'left natural', limit: 11 }, only('LISTS'))).toEqual(
      range(11, (at) => ({ key: { left: String(at) }, count: 1 })),
    );
    expect(await post({ aggregates: { a: { by: ['left', 'right'] } } })).toMatchObject({
      status: 400,
      body: { error: { code: 'LIMIT_EXCEEDED', details: { limit: 1_000_000 } } },
    });
  });

  it('sends a large answer whole, and stops one that passes the limit', async () => {
    const note = 'n'.repeat(1_200_000);
    await owner.actor('order', 'new', [createOrder('LARGE', setFields({ note, many: range(100, String) }))]);
    expect((await groupsOf({ by: ['note'] }, only('LARGE')))[0].key.note).toHaveLength(note.length);
    const { body } = await post({
      ...only('LARGE'),
      aggregates: { a: { by: ['left', 'note'], limit: 10_000 } },
    });
    expect(body.error.details.setting).toBe('ORDNA_LIMIT_RESPONSE_BYTES');
  });
});
