import { ChangeStream } from '#changes';
import {
  addTag,
  apply,
  bodyOf,
  createOrder,
  deliveryWith,
  setChannel,
  setFields,
  startOrdna,
  waitFor,
  watchAnswers,
} from '#testing';
import { jetstreamManager } from '@nats-io/jetstream';
import * as fc from 'fast-check';
import { createParser } from 'eventsource-parser';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { grant } from '../graph/support/grant-oracle.js';
import { apiToken, outcomeOf, unique } from '../iam/iam-api.js';
import { eventually, Reader } from './support/copies.js';
import { defineShop, QUERIES, rights, Shop } from './support/random-shop.js';

const LIMITS = { ORDNA_LIMIT_SUBSCRIPTIONS_PER_IDENTITY: '24', ORDNA_LIMIT_LIVE_QUERIES_PER_IDENTITY: '20' };

let ordna, owner, user;
const streams = [];

beforeAll(async () => {
  ordna = await startOrdna({ env: LIMITS, replicas: { 'graph-query': 2 } });
  ({ owner } = ordna);
  await defineShop(ordna);
  user = await ordna.userWith([]);
});
afterEach(() => streams.splice(0).forEach((stream) => stream.close()));
afterAll(() => ordna?.stop());

async function watch(client, query, path?) {
  const stream = await watchAnswers(client, query, path);
  streams.push(stream);
  if (stream.response.ok) await waitFor(stream.latest);
  return stream;
}

async function newOrder(...commands) {
  const id = randomUUID();
  await owner.actor('order', id, [createOrder(null, ...commands)]);
  return id;
}
const change = (id, ...commands) => owner.actor('order', id, [apply(...commands)]);
const inChannel = (channel, fields = ['tags']) => [
  { edge: 'orders', filter: `channelKey == '${channel}'`, count: true, node: { fields } },
];
const tagsIn = ({ events }) => events.map(({ data }) => data.orders.nodes.flatMap(({ tags }) => tags));
const reaches = (stream, answer) => eventually(() => expect(stream.latest()).toMatchObject(answer));
const counting = (totalCount) => ({ orders: { totalCount } });

test('gives the answer at once, and again only when it has changed', async () => {
  const channel = unique();
  const id = await newOrder(setChannel(channel));
  const stream = await watch(owner, inChannel(channel));
  expect(stream.response.headers.get('content-type')).toMatch(/^text\/event-stream/);
  expect(stream.events).toEqual([{ event: 'answer', data: await owner.graph(inChannel(channel)) }]);
  await change(id, setFields({ unselected: 1 }));
  await newOrder();
  await change(id, addTag('gift'));
  await eventually(() => expect(tagsIn(stream)).toEqual([[], ['gift']]));
});

test('works in every form of query, and leaves clients that prefer JSON alone', async () => {
  const channel = unique();
  const filter = `channelKey == '${channel}'`;
  const forms = [
    await watch(
      owner,
      undefined,
      `/resources/graph?query=${encodeURIComponent(JSON.stringify(inChannel(channel)))}`,
    ),
    await watch(
      owner,
      { resource: 'order', filters: [{ field: 'channelKey', op: 'eq', value: channel }] },
      '/resources/graph/query',
    ),
    await watch(owner, { query: `subscription { orders(filter: "${filter}") { totalCount } }` }, '/graphql'),
  ];
  await newOrder(setChannel(channel));
  await Promise.all(
    [counting(1), { totalCount: 1 }, { data: counting(1) }].map((answer, at) => reaches(forms[at], answer)),
  );
  const plain = await owner.post('/resources/graph', inChannel(channel), {
    accept: 'application/json, text/event-stream',
  });
  expect(plain.body).toMatchObject(counting(1));
});

test('follows phrases and aggregates, through changes of parts', async () => {
  const word = unique('w');
  const aggregates = { total: { sum: ['orderTotal'] } };
  const query = [{ edge: 'orders', phrase: word, phraseFields: '*', count: true, limit: 0, aggregates }];
  const orderLineId = randomUUID();
  // The index may not show this order yet when the stream opens.
  const id = await newOrder(...deliveryWith({ orderLineId, description: word }));
  const stream = await watch(owner, query);
  await reaches(stream, counting(1));
  await newOrder(...deliveryWith({ description: word, unitPrice: 5 }));
  await reaches(stream, await owner.graph(query));
  await change(id, { type: 'setOrderLineDescription', orderLineId, value: 'other' });
  await reaches(stream, { orders: { ...(await owner.graph(query)).orders, totalCount: 1 } });
});

test('a query with `now` changes as time passes', async () => {
  const channel = unique();
  await newOrder(setChannel(channel));
  const stream = await watch(owner, [
    { edge: 'orders', filter: `channelKey == '${channel}' and createdAt > now - 2 seconds`, count: true },
  ]);
  await reaches(stream, counting(0));
});

test('every stream ends at the answer that its query gives, under random grants and writes', async () => {
  const dice = fc.noBias(fc.nat(9999));
  const writes = fc.array(fc.tuple(dice, dice, dice), { minLength: 12, maxLength: 12 });
  const property = fc.asyncProperty(rights, writes, async ({ aces, attributes }, steps) => {
    await grant(ordna, user, aces, attributes);
    const shop = new Shop(owner);
    await shop.seed();
    const watched = await Promise.all(QUERIES.map((query) => watch(user, [query])));
    for (const [at, step] of steps.entries()) {
      await shop.write(step);
      if (at % 3 < 2) continue;
      const answers = await Promise.all(QUERIES.map((query) => user.graph([query])));
      await eventually(() => expect(watched.map((stream) => stream.latest())).toEqual(answers));
    }
    for (const stream of watched) stream.close();
    await shop.clear();
  });
  await fc.assert(property, { seed: 18, numRuns: 3, endOnFailure: true });
});

test('subscribers share runs, and without writes there are none', async () => {
  const channel = unique();
  const id = await newOrder(setChannel(channel));
  const sharing = await Promise.all(Array.from({ length: 20 }, () => watch(owner, inChannel(channel))));
  const runs = async () => {
    const { text } = await owner.get('/metrics');
    const counts = text.matchAll(
      /^ordna_operation_duration_seconds_count\{operation="query.live",.*\} (\d+)$/gm,
    );
    return counts.reduce((sum, [, count]) => sum + Number(count), 0);
  };
  const before = await runs();
  await eventually(async () =>
    expect((await owner.get('/metrics')).text).toMatch(/^ordna_subscriptions\{.*\} 20$/m),
  );
  await change(id, addTag('once'));
  await eventually(() => expect(sharing.map(tagsIn)).toEqual(Array(20).fill([[], ['once']])));
  expect([1, 2]).toContain((await runs()) - before);

  // A run would queue behind this lock. The wait lasts for a heartbeat, which is longer than any interval of ours.
  await ordna.database.transaction(async (sql) => {
    const passHeartbeat = (seen = sharing[0].heartbeats) => waitFor(() => sharing[0].heartbeats > seen);
    await passHeartbeat();
    await sql.query('lock table orders');
    await passHeartbeat();
    expect(
      await sql.query(`select from pg_locks where relation = 'orders'::regclass and not granted and pid in (
      select pid from pg_stat_activity where application_name = 'ordna-graph-query' and datname = current_database())`),
    ).toEqual([]);
  });
});

test('a reader that stalls gets the latest answer, not all that came between', async () => {
  const channel = unique();
  const id = await newOrder(setChannel(channel), setFields({ bulk: 'x'.repeat(3_000_000), step: 0 }));
  const query = inChannel(channel, ['dynamic']);
  const headers = {
    authorization: `Bearer ${owner.token}`,
    accept: 'text/event-stream',
    'content-type': 'application/json',
  };
  const stalled = request(`${ordna.url}/resources/graph`, { method: 'POST', headers }).end(
    JSON.stringify(query),
  );
  const [response] = await once(stalled, 'response');
  streams.push({ close: () => response.destroy() });
  const brisk = await watch(owner, query);
  const LAST = 10;
  for (let step = 1; step <= LAST; step++) {
    await change(id, setFields({ step }));
    await waitFor(() =>
      brisk.events.splice(0).some(({ data }) => data.orders.nodes[0].dynamic.step === step),
    );
  }
  const steps = [];
  const parser = createParser({
    onEvent: ({ data }) => steps.push(JSON.parse(data).orders.nodes[0].dynamic.step),
  });
  response.setEncoding('utf8').on('data', (text) => parser.feed(text));
  await waitFor(() => steps.at(-1) === LAST);
  expect(steps.length).toBeLessThan(LAST - 2);
  // The answer after the deletion has no step to read.
  response.destroy();
  await owner.actor('order', id, [{ type: 'delete' }]);
});

test('a stream ends with its session or its rights, and shows nothing written after that', async () => {
  const channel = unique();
  const id = await newOrder(setChannel(channel));
  await grant(ordna, user, ['graph']);
  const token = await apiToken(ordna, user);
  const [ofToken, ofUser] = [await watch(token, inChannel(channel)), await watch(user, inChannel(channel))];
  bodyOf(await token.post('/auth/logout'));
  await change(id, addTag('a'));
  await eventually(() => expect(tagsIn(ofUser)).toEqual([[], ['a']]));
  await grant(ordna, user, ['graph/sku']);
  await change(id, addTag('b'));
  await waitFor(() => ofToken.hasEnded && ofUser.hasEnded);
  expect(ofToken.events.map(({ event, data }) => data.error?.code ?? event)).toEqual([
    'answer',
    'UNAUTHORIZED',
  ]);
  expect(tagsIn(ofUser)).toEqual([[], ['a']]);
});

test('a faulty query gets its usual status, and one that the model breaks ends with an error', async () => {
  const refused = await watch(owner, [{ edge: 'ordrs' }]);
  expect([refused.response.status, refused.text]).toEqual([400, expect.stringContaining('UNKNOWN_EDGE')]);
  const path = '/resources/registry/graph/sku/fields/colour';
  bodyOf(await owner.put(path, { type: 'text', source: "dynamic->'colour'" }));
  const stream = await watch(owner, [{ edge: 'skus', node: { fields: ['colour'] } }]);
  bodyOf(await owner.delete(path));
  await waitFor(() => stream.hasEnded);
  expect(stream.events.at(-1)).toMatchObject({ event: 'error', data: { error: { code: 'UNKNOWN_FIELD' } } });
});

test('an identity is refused past its limits, and others are not', async () => {
  await grant(ordna, user, ['graph']);
  const settingOf = ({ response, text }) =>
    response.ok ? 'open' : `${response.status} ${JSON.parse(text).error.details.setting}`;
  for (let at = 0; at < 20; at++) expect(settingOf(await watch(user, inChannel(at)))).toBe('open');
  expect(settingOf(await watch(user, inChannel(20)))).toBe('400 ORDNA_LIMIT_LIVE_QUERIES_PER_IDENTITY');
  for (let at = 0; at < 4; at++) expect(settingOf(await watch(user, inChannel(0)))).toBe('open');
  expect(settingOf(await watch(user, inChannel(0)))).toBe('400 ORDNA_LIMIT_SUBSCRIPTIONS_PER_IDENTITY');
  expect(outcomeOf(await new Reader(user, { edge: 'skus' }).ask())).toBe('400 LIMIT_EXCEEDED');
  expect(settingOf(await watch(owner, inChannel(0)))).toBe('open');
  streams[0].close();
  await waitFor(async () => (await watch(user, inChannel(1))).response.ok);
  expect((await watch(owner, inChannel('x'.repeat(16_350)))).text).toContain('The size of a live query');
});

test('losing the stream on JetStream loses no change, also after events from a history that is gone', async () => {
  const channel = unique();
  const stream = await watch(owner, inChannel(channel));
  await new ChangeStream(ordna.bus).publish([{ id: '1', sequence: 1e9, position: '1000000000', ids: {} }]);
  const manager = await jetstreamManager(ordna.bus.connection);
  const name = `${ordna.bus.namespace}-changes`;
  // A stream of that name on another subject keeps Ordna from making its own again.
  await manager.streams.update(name, { subjects: [`${ordna.bus.namespace}.elsewhere`] });
  await newOrder(setChannel(channel));
  await reaches(stream, counting(1));
  await manager.streams.delete(name);
  const id = await newOrder(setChannel(channel));
  await reaches(stream, counting(2));

  await eventually(async () => {
    await change(id, setFields({ at: Date.now() }));
    const last = await manager.streams.getMessage(name, { last_by_subj: `${ordna.bus.namespace}.changes` });
    expect(last.json().at(-1)).toMatchObject({
      position: expect.stringMatching(/^\d+$/),
      ids: { orders: [id] },
    });
    const consumers = (await manager.consumers.list(name).next()).map((each) =>
      each.name.replace(/-[\da-f-]{36}$/, ''),
    );
    expect(consumers.sort()).toEqual(['graph-query', 'graph-query', 'search-indexer', 'webhooks']);
  });
});
