import { levelOf, matchPhrase, parseForgiving } from '#phrase';
import { DEFAULT_LIMITS } from '#settings';
import { apply, bodyOf, createOrder, deliveryWith, setChannel, startOrdna } from '#testing';
import * as fc from 'fast-check';
import { cliOf } from '../cli/cli-process.js';
import { grant, rights } from '../graph/support/grant-oracle.js';
import { orderFilters, ordering, orderings, pageBothWays } from '../graph/support/query-oracle.js';
import { defineFields, sampleOrders, storeOrders } from '../graph/support/sample-orders.js';

const orders = await sampleOrders(50, 5);
const numbersOf = (nodes) => nodes.map(({ orderNumber }) => orderNumber);

let ordna, owner, user;
const FORGIVING = { phraseMode: 'forgiving', phraseFields: '*' };
const post = (navigation, client = owner, query = '') =>
  client.post(
    `/resources/graph${query}`,
    [{ edge: 'orders', count: true, node: { fields: ['orderNumber'] }, ...FORGIVING, ...navigation }],
    { 'ordna-min-position': owner.position },
  );
const search = async (navigation, client) => bodyOf(await post(navigation, client)).orders;

beforeAll(async () => {
  ordna = await startOrdna();
  owner = ordna.owner;
  await storeOrders(owner, orders);
  await defineFields(owner);
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

describe('against the pure matcher', () => {
  const terms = [
    'lantern',
    'lant',
    'anter',
    'lantren',
    'latnerm',
    'haert',
    'stand',
    'tlight',
    'mueller',
    'muler',
  ];
  const phrases = fc
    .array(fc.constantFrom(...terms, 'ann', 'an', 'c1', '1234', 'ab-1234-x*', '"heart lantern"'), {
      minLength: 1,
      maxLength: 2,
    })
    .map((drawn) => drawn.join(' '));
  const SOURCES = [
    ['order', 'customerNumber', 'keyword', 'customerNumber'],
    ['order', 'invoiceAddress.name', 'text', 'invoiceAddress.name'],
    ['delivery', 'deliveryAddress.name', 'text', 'deliveries.deliveryAddress.name'],
    ['orderLine', 'productNumber', 'keyword', 'deliveries.orderLines.productNumber'],
    ['orderLine', 'description', 'text', 'deliveries.orderLines.description'],
  ];

  function rankOf(order, phrase, sources, may) {
    const holders = { order: [order], delivery: order.deliveries, orderLine: order.orderLines };
    const mayRead = (type, node, field) =>
      may(type, node, 'query') && may(type, node, `field:${field.replace('.', ':')}`);
    const values = sources.flatMap(([type, field, kind]) =>
      holders[type]
        .filter((node) => node[field] !== null && mayRead(type, node, field))
        .map((node) => ({ text: node[field], kind, isOwn: type === 'order' })),
    );
    return matchPhrase(parseForgiving(phrase, DEFAULT_LIMITS), values);
  }

  const byRank = {
    ...ordering(
      [
        ['rank', 'asc'],
        ['createdAt', 'desc'],
      ],
      'orderId',
    ),
    text: undefined,
  };
  const query = fc.tuple(
    fc.oneof(
      { weight: 9, arbitrary: phrases },
      { weight: 1, arbitrary: phrases.map((each) => `a e t n ${each}`) },
    ),
    fc.subarray(SOURCES, { minLength: 3 }),
    fc.oneof(fc.constant({ test: () => true }), orderFilters),
    fc.oneof(fc.constant(byRank), orderings(['orderTotal', 'channelKey', 'weight'], 'orderId')),
  );

  it('answers from the first step with a hit for this caller, under random grants and filters', async () => {
    const stepsSeen = new Set();
    const all = fc.constant({ aces: ['graph'], may: () => true });
    const property = fc.asyncProperty(
      fc.oneof(all, rights(orders, { everyField: true })),
      query,
      async ({ aces, attributes, may }, [phrase, sources, filter, order]) => {
        await grant(ordna, user, aces, attributes);
        const hits = orders
          .filter((each) => may('order', each, 'query') && filter.test(each))
          .map((each) => ({ ...each, rank: rankOf(each, phrase, sources, may) }))
          .filter(({ rank }) => rank !== undefined);
        const level = Math.min(...hits.map(({ rank }) => levelOf(rank)));
        const step = hits.length === 0 ? null : (['exact', 'partial'][level] ?? 'close');
        stepsSeen.add(step);

        const navigation = {
          phrase,
          phraseFields: sources.map((each) => each[3]),
          filter: filter.text,
          orderBy: order.text,
        };
        const nodes = await pageBothWays(async (paging) => {
          const page = await search({ ...navigation, ...paging }, user);
          expect(page.phraseStep).toBe(step);
          return page;
        }, 12);
        const expected = order.sort(hits.filter(({ rank }) => levelOf(rank) === level));
        expect(numbersOf(nodes)).toEqual(
          expected.map((hit) => (may('order', hit, 'field:orderNumber') ? hit.orderNumber : null)),
        );
      },
    );
    await fc.assert(property, { seed: 33, numRuns: 100 });
    expect(stepsSeen).toEqual(new Set(['exact', 'partial', 'close', null]));
  });
});

describe('on a few people', () => {
  const filter = "channelKey in ['NORTH', 'SOUTH']";
  const add = (number, channel, address, ...commands) =>
    owner.actor('order', 'new', [
      createOrder(number, setChannel(channel), { type: 'setInvoiceAddress', ...address }, ...commands),
    ]);
  const found = async (phrase, navigation, client) => {
    const { nodes, phraseStep } = await search({ phrase, filter, ...navigation }, client);
    return [phraseStep, ...numbersOf(nodes)];
  };

  beforeAll(async () => {
    await add('#3177', 'NORTH', {
      name: 'Jörg Schröder',
      phone: '+49 171 5550123',
      addressLine2: 'Hinterhaus',
    });
    await add(
      '000000123',
      'SOUTH',
      { name: 'Eva Schrader', postalCode: 'LE5 2EL' },
      ...deliveryWith({ description: 'Kettle' }),
    );
    await add(
      'W101845',
      'SOUTH',
      { name: 'Eva Schreiber', city: 'Leicester' },
      ...deliveryWith({ description: 'Kettles' }),
    );
    await add(
      'W2',
      'SOUTH',
      { name: 'Ida Schrader' },
      ...deliveryWith({ description: 'Settle' }),
      ...deliveryWith({ description: 'Nettles' }),
    );
  });

  it.each([
    ['schroeder', 'exact', '#3177'],
    ['jorg 0171 5550123', 'exact', '#3177'],
    ['Order #3177', 'exact', '#3177'],
    ['hinterhaus', 'exact', '#3177'],
    ['le52el 123', 'exact', '000000123'],
    ['kettle', 'exact', '000000123', 'W101845'],
    ['kettle ', 'exact', '000000123'],
    ['1845 leicester', 'partial', 'W101845'],
    ['schreibr', 'close', 'W101845'],
    ['evs schradr kettel', 'close', '000000123'],
    ['1846', null],
    ['!?', null],
  ])('%j finds %s %s', async (phrase, ...expected) => expect(await found(phrase)).toEqual(expected));

  it('is not the default', async () => {
    expect(await search({ phrase: 'schroeder', phraseMode: undefined })).not.toHaveProperty('phraseStep');
    expect(await found('schroeder', { phraseMode: 'default' })).toEqual([undefined]);
  });

  it('takes no step from a hit that is hidden, filtered out or without its required part', async () => {
    const close = ['close', 'W2', '000000123'];
    await grant(ordna, user, ['channelKey@graph'], { channelKey: ['SOUTH'] });
    expect(await found('schroder', {}, user)).toEqual(close);
    expect(await found('schroder', { filter: "channelKey startsWith 'sou'" })).toEqual(close);
    const node = { fields: ['orderNumber'], navigate: [{ edge: 'orderLines', require: true }] };
    expect(await found('schroder', { node })).toEqual(close);
  });

  it('gives each parent its own step', async () => {
    const navigate = [{ edge: 'deliveries', phrase: 'kettle ', ...FORGIVING, count: true }];
    const { nodes } = await search({ filter, orderBy: 'createdAt', node: { navigate } });
    expect(nodes.map(({ deliveries }) => [deliveries.phraseStep, deliveries.totalCount])).toEqual([
      [null, 0],
      ['exact', 1],
      ['partial', 1],
      ['close', 1],
    ]);
  });

  it('marks what matched, in GraphQL too, and names the step in CSV and on the command line', async () => {
    const query = `{ orders(phrase: "eva schreibr", phraseMode: "forgiving", phraseFields: "*") {
      phraseStep nodes { phraseMatches { value ranges } } } }`;
    expect(bodyOf(await owner.post('/graphql', { query })).data.orders).toEqual({
      phraseStep: 'close',
      nodes: [
        {
          phraseMatches: [
            {
              value: 'Eva Schreiber',
              ranges: [
                [0, 3],
                [4, 13],
              ],
            },
          ],
        },
      ],
    });
    expect((await owner.post('/graphql', { query: query.replace('forgiving', 'fuzzy') })).status).toBe(400);
    expect((await post({ phrase: 'schreibr' }, owner, '?format=csv')).headers.get('phrase-step')).toBe(
      'close',
    );
    expect(await cliOf(ordna).succeed(['find', 'orders', '--forgiving', 'schreibr'])).toMatch(
      /Eva \[Schreiber\]\n\n1 found in orders for "schreibr", with typing errors/,
    );
  });

  it('keeps a cursor in its step when a better hit arrives, and out of the default mode', async () => {
    const navigation = { phrase: 'schradr', filter, orderBy: 'createdAt', limit: 1 };
    const { lastCursor: after } = await search(navigation);
    await owner.actor('order', '%233177', [apply({ type: 'setInvoiceAddress', name: 'Schradr' })]);
    expect(await found('schradr', { ...navigation, after })).toEqual(['close', 'W2']);
    expect(await found('schradr')).toEqual(['exact', '#3177']);
    expect((await post({ ...navigation, after, phraseMode: undefined })).body.error.code).toBe(
      'INVALID_CURSOR',
    );
  });

  it('answers a phrase of 32 short or mistyped terms, and refuses one more', async () => {
    for (const term of ['e', 'ch', 'schreibr', '1 0', 'a-b-c']) {
      const phrase = Array.from({ length: 32 }, (_, at) => term.split(' ')[at % 2] ?? term).join(' ');
      expect((await post({ phrase })).status).toBe(200);
      expect((await post({ phrase: `${phrase} x` })).body.error).toMatchObject({ details: { limit: 32 } });
    }
  });
});
