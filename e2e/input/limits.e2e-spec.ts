import {
  apply,
  bodyOf,
  create,
  createOrder,
  deliveryWith,
  setChannel,
  setFields,
  startOrdna,
} from '#testing';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text as readText } from 'node:stream/consumers';
import { orderOf } from '../writing/reading.js';
import { expectUnharmed, promptly, range, UNHURRIED } from './limit-checks.js';

const MB = 1024 * 1024;
const LINES = 20_000;
// One character outside Latin-1 makes a string take two bytes for each of its characters.
const NOTE = '€'.padEnd(8 * MB - 1000, 'n');

// The default sizes, and each service in a process of its own, under the heap limit that `ordna up` gives it.
let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ separate: 'all', env: UNHURRIED });
  owner = ordna.owner;
});
afterAll(() => ordna.stop());
afterEach(() => expectUnharmed(ordna));

const query = (navigations) => owner.post('/resources/graph', navigations);
const copies = (count, navigation) => range(count, (at) => ({ ...navigation, alias: `c${at}` }));
const outcomeOf = ({ status, body }) =>
  status < 300 ? 'accepted' : `${status} ${body.error.details?.setting}`;
const refusalOf = async (request) => outcomeOf(await promptly(request));

describe('each limit lets its last value pass, and names itself past that', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  const chain = (depth, edge = 'orders') => ({
    edge,
    node: { navigate: depth > 1 ? [chain(depth - 1, edge === 'deliveries' ? 'order' : 'deliveries')] : [] },
  });
  const filtered = (filter) => query([{ edge: 'orders', filter }]);
  const searched = (phrase) => query([{ edge: 'orders', phrase, phraseFields: '*' }]);
  /** Fills the list in a body until the body has this many values. */
  const withValues = (path, bodyWith) => (count) => {
    const others = JSON.stringify(bodyWith([])).match(/[,[{]/g).length - 1;
    return owner.post(path, bodyWith(Array(count - others).fill(0)));
  };
  const mail = (list) => ({
    to: 'a@example.com',
    category: 'c',
    subject: 's',
    bodyText: 'b',
    dynamic: { list },
  });
  const sku = (list) => [create({}, setFields({ list }))];

  it.each([
    ['REQUEST_BYTES', 8 * MB, 413, (size) => query('[]'.padEnd(size))],
    ['REQUEST_DEPTH', 64, 400, (depth) => owner.put('/resources/registry/deep', nested(depth))],
    ['REQUEST_VALUES', 50_000, 400, withValues('/resources/sendings', mail)],
    ['DATA_VALUES', 750_000, 400, withValues('/resources/actors/sku/new?preview', sku)],
    ['NAVIGATION_DEPTH', 8, 400, (depth) => query([chain(depth)])],
    ['NAVIGATIONS', 50, 400, (count) => query(copies(count, { edge: 'skus' }))],
    ['PAGE_SIZE', 1000, 400, (limit) => query([{ edge: 'skus', limit }])],
    ['FILTER_BYTES', 16 * 1024, 400, (size) => filtered(`orderNumber == '`.padEnd(size - 1, 'x') + `'`)],
    ['FILTER_DEPTH', 32, 400, (n) => filtered(`${'('.repeat(n)}orderTotal > 1${')'.repeat(n)}`)],
    ['PHRASE_CHARACTERS', 1000, 400, (length) => searched('ab-'.repeat(length).slice(0, length))],
    ['PHRASE_TERMS', 32, 400, (count) => searched(range(count, (at) => `*word${at}*`).join(' '))],
  ])('%s', async (name, limit, status, send) => {
    expect(outcomeOf(await send(limit))).toBe('accepted');
    expect(await refusalOf(send(limit + 1))).toBe(`${status} ORDNA_LIMIT_${name}`);
  });
});

it('what the HTTP parser refuses has the error form too', async () => {
  const tooLong = await promptly(owner.get(`/resources/graph?query=${'x'.repeat(130 * 1024)}`));
  expect([tooLong.status, tooLong.body.error.code]).toEqual([431, 'HEADERS_TOO_LARGE']);

  const { hostname, port } = new URL(ordna.url);
  const answer = await readText(connect(Number(port), hostname).end('GET / HTTP/1.1\r\nno colon\r\n\r\n'));
  expect(answer).toMatch(/^HTTP\/1.1 400 .*"code":"INVALID_REQUEST"/s);
});

it('bodies of undeclared length take only the room that they fill, and those of strangers none', async () => {
  const open = (path, headers) =>
    request(ordna.url + path, { method: 'POST', headers }).on('error', () => {});
  const strangers = range(20, () => open('/auth/login'));
  const signedIn = { authorization: `Bearer ${owner.token}`, 'content-type': 'application/json' };
  const uploads = range(20, () => open('/resources/graph', signedIn));
  await Promise.all(
    [...strangers, ...uploads].map((upload) => new Promise((sent) => upload.write('[', sent))),
  );
  expect(outcomeOf(await query([]))).toBe('accepted');

  const answers = await Promise.all(uploads.map((upload) => once(upload.end(']'), 'response')));
  expect(answers.map(([answer]) => answer.resume().statusCode)).toEqual(Array(20).fill(200));
  for (const stranger of strangers) stranger.destroy();
  const [tooLarge] = await promptly(
    once(
      open('/resources/graph', { ...signedIn, 'transfer-encoding': 'chunked' }).end(' '.repeat(9 * MB)),
      'response',
    ),
  );
  expect(tooLarge.resume().statusCode).toBe(413);
  expect((await promptly(ordna.client().post('/auth/login', ' '.repeat(65 * 1024)))).status).toBe(413);
});

describe('an order of 20,000 lines', () => {
  const lines = range(LINES, (at) => ({ description: `Brass lantern, pattern p${at}`, unitPrice: 0.1 }));
  const [delivery, ...commands] = deliveryWith(...lines);
  const page = { edge: 'orderLines', limit: 1000, count: true, node: { fields: ['orderLineId'] } };

  it('is written in one request, read and searched', async () => {
    await owner.actor('order', 'new', [createOrder('LONG', delivery, ...commands)]);
    expect(await orderOf(owner, 'LONG', ['orderTotal'], [page])).toMatchObject({
      orderTotal: 2000,
      orderLines: { totalCount: LINES, hasMore: true },
    });
    const search = {
      edge: 'orders',
      phrase: 'p19999',
      phraseFields: '*',
      node: { fields: ['phraseMatches'] },
    };
    expect((await owner.graph([search])).orders.nodes).toMatchObject([
      { phraseMatches: [{ value: 'Brass lantern, pattern p19999' }] },
    ]);
  });

  it('takes no further line, and can be changed', async () => {
    const further = owner.post('/resources/actors/order/LONG', [apply(commands[0])]);
    expect(await refusalOf(further)).toBe('400 ORDNA_LIMIT_ORDER_LINES');

    await owner.actor('order', 'LONG', [apply(setChannel('WEB'))]);
    const moved = { ...page, limit: 0, filter: "channelKey == 'WEB'" };
    expect((await owner.graph([moved])).orderLines.totalCount).toBe(LINES);
  });
});

it('the registry refuses as many values as an actor does', async () => {
  const tooMany = owner.put('/resources/registry/many', Array(750_001).fill(0));
  expect(await refusalOf(tooMany)).toBe('400 ORDNA_LIMIT_DATA_VALUES');
});

it('a signal is refused past its size', async () => {
  const report = (size) =>
    owner.put('/resources/signals/shop', { message: 'm', properties: { note: 'x'.repeat(size) } });
  expect(outcomeOf(await report(15 * 1024))).toBe('accepted');
  expect(await refusalOf(report(16 * 1024))).toBe('400 ORDNA_LIMIT_SIGNAL_BYTES');
});

// What is accepted here is mostly previewed, which runs every check and spares the time to store and index it.
describe('an actor stops growing', () => {
  const preview = (actor, ...messages) => owner.post(`/resources/actors/${actor}?preview`, messages);

  beforeAll(async () => {
    const type = { graphSetName: 'kits', items: { part: { graphSetName: 'kitParts', edgeName: 'parts' } } };
    bodyOf(await owner.put('/resources/registry/actors/asset/types/kit', type));
  });

  it.each([
    ['deliveries', 'order', createOrder(), { type: 'createDelivery' }],
    ['items', 'asset', create({ typeKey: 'kit' }), { type: 'createItem', itemTypeKey: 'part' }],
  ])('at 20,000 %s', async (_, type, creation, part) => {
    const withParts = (count) => preview(`${type}/new`, creation, apply(...Array(count).fill(part)));
    expect(outcomeOf(await withParts(20_000))).toBe('accepted');
    expect(await refusalOf(withParts(20_001))).toBe('400 ORDNA_LIMIT_ACTOR_PARTS');
  });

  it('at 1,000,000 values', async () => {
    const adding = (count) => preview('sku/DENSE', apply(setFields({ more: Array(count).fill(0) })));
    await owner.actor('sku', 'DENSE', [create({}, setFields({ first: Array(300_000).fill(0) }))]);
    expect(outcomeOf(await adding(699_900))).toBe('accepted');
    expect(await refusalOf(adding(700_000))).toBe('400 ORDNA_LIMIT_ACTOR_VALUES');
  });

  it('at 24 MB', async () => {
    const adding = (key, size) => apply(setFields({ [key]: 'n'.repeat(size) }));
    await owner.actor('sku', 'HEAVY', [create({}), adding('a', 4000)]);
    for (const key of 'bc') await owner.actor('sku', 'HEAVY', [adding(key, 8 * MB - 1000)]);
    const further = preview('sku/HEAVY', adding('d', 8 * MB - 1000));
    expect(await refusalOf(further)).toBe('400 ORDNA_LIMIT_ACTOR_BYTES');
  });
});

describe('large answers', () => {
  const note = { edge: 'orders', filter: "orderNumber == 'WIDE'", node: { fields: ["dynamic->'note'"] } };
  const isWhole = ({ nodes }) => nodes[0].dynamic.note === NOTE;
  // Each line repeats 120 KB of many small values.
  const manyValues = (count) => ({
    edge: 'orders',
    filter: "orderNumber == 'DENSE'",
    node: {
      navigate: [
        {
          edge: 'orderLines',
          limit: count,
          node: { navigate: [{ edge: 'order', node: { fields: ["dynamic->'values'"] } }] },
        },
      ],
    },
  });

  beforeAll(async () => {
    const values = range(30_000, (at) => (at % 2 ? [] : {}));
    const lines = deliveryWith(...range(1000, () => ({})));
    await owner.actor('order', 'new', [createOrder('DENSE', setFields({ values }), ...lines)]);
  });

  it('an 8 MB command is stored, and comes back whole', async () => {
    await owner.actor('order', 'new', [createOrder('WIDE', setFields({ note: NOTE }))]);
    expect(isWhole((await owner.graph([note])).orders)).toBe(true);
  });

  it('56 MB arrive as JSON, for several callers at once, and 72 MB are refused', async () => {
    const answers = await Promise.all(range(4, () => owner.graph(copies(7, note))));
    expect(answers.map((answer) => Object.values(answer).filter(isWhole).length)).toEqual([7, 7, 7, 7]);
    expect(await refusalOf(query(copies(9, note)))).toBe('400 ORDNA_LIMIT_RESPONSE_BYTES');
  });

  it('60 MB of small values are flattened into CSV', async () => {
    const { status, text } = await owner.post('/resources/graph?format=csv', [manyValues(520)]);
    expect([status, text.trimEnd().split('\r\n').length]).toEqual([200, 521]);
    expect(text.length).toBeGreaterThan(44 * MB);
  });

  it('56 MB arrive through GraphQL', async () => {
    const fields = range(7, (at) => `c${at}: orders(filter: "orderNumber == 'WIDE'") { nodes { dynamic } }`);
    const { body } = await owner.post('/graphql', { query: `{ ${fields.join(' ')} }` });
    expect(Object.values(body.data).filter(isWhole).length).toBe(7);
  });
});
