import { parseJson } from '#json';
import { addTag, apply, bodyOf, createOrder, rewind, startOrdna, waitFor } from '#testing';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { answerOf, eventually, Reader } from '../changes/support/copies.js';
import { tablesHolding } from '../iam/iam-api.js';
import { codeOf } from '../iam/second-factors.js';
import { historyOf, orderOf, waitForSignal } from '../writing/reading.js';
import { FEED_QUERY } from './later-contents.js';

// dump-store.js adds the store of a release. Its passwords and tokens open nothing else.
const FOLDER = new URL('stores/', import.meta.url);
const releases = readdirSync(FOLDER).flatMap((file) => /^(.*)\.sql\.gz$/.exec(file)?.[1] ?? []);
const read = (file) => String(gunzipSync(readFileSync(new URL(file, FOLDER))));

const KEEP_YOUNG = 'update public.idempotency_keys set created_at = now();';

describe.each(releases)('a store written by %s', (release) => {
  const saved = parseJson(read(`${release}.json.gz`));
  let ordna, owner;
  beforeAll(async () => {
    // The store must not age, or its keys and audit entries would expire as the years pass.
    const dump = read(`${release}.sql.gz`) + KEEP_YOUNG;
    const env = { ORDNA_CHANGE_RETENTION_DAYS: '36500', ORDNA_AUDIT_RETENTION_DAYS: '36500' };
    ordna = await startOrdna({ restore: { dump, owner: saved.owner }, env });
    ({ owner } = ordna);
  });
  afterAll(() => ordna?.stop());

  async function orderNumbers(client, phrase?) {
    const search = phrase && { phrase, phraseFields: '*' };
    const { orders } = await client.graph([{ edge: 'orders', ...search, node: { fields: ['orderNumber'] } }]);
    return orders.nodes.map(({ orderNumber }) => orderNumber);
  }

  test('gives the answers that it gave then, to queries, searches and requests for history', async () => {
    expect(saved.answers.length).toBeGreaterThan(0);
    for (const { question, answer } of saved.answers) {
      // A later version may first have to rebuild an index, and may add keys to an answer.
      const now = await waitFor(async () => bodyOf(await owner.request(...question)));
      expect({ question, answer: now }).toMatchObject({ question, answer });
    }
  });

  test('admits its passwords, API tokens and client secrets, with the rights that they had', async () => {
    const { email, password, token } = saved.clerk;
    const { accessToken } = bodyOf(await ordna.client().post('/auth/login', { email, password }));
    const granted = await ordna.client().post('/oauth/token', 'grant_type=client_credentials', {
      authorization: `Basic ${btoa(`${saved.client.id}:${saved.client.secret}`)}`,
      'content-type': 'application/x-www-form-urlencoded',
    });
    for (const each of [token, accessToken, bodyOf(granted).access_token]) {
      expect(await orderNumbers(ordna.client(each))).toEqual(['FULL']);
    }
  });

  // Earlier releases had none of these.
  if (saved.later)
    test('keeps its idempotency keys, retired numbers, second factors, webhooks and feed cursors', async () => {
      const { repeatable, paths, enrolled, feedPlace } = saved.later;
      expect(bodyOf(await owner.request(...repeatable)).paths).toEqual(paths);
      expect(
        (await owner.post('/resources/actors/order/RETIRED', [createOrder()])).body.error.details.isErased,
      ).toBe(true);

      const { email, password, secret } = enrolled;
      const signIn = async (code?) =>
        (await ordna.client().post('/auth/login', { email, password, code })).status;
      await ordna.database.query('update second_factors set last_step = 0');
      expect([await signIn(), await signIn(codeOf(secret))]).toEqual([401, 200]);

      expect(bodyOf(await owner.get('/resources/webhooks/skus')).query).toMatchObject(FEED_QUERY);
      const page = bodyOf(
        await owner.post('/resources/graph/changes', { query: FEED_QUERY, cursor: feedPlace }),
      );
      expect(page.nodes).toMatchObject([{ name: 'Paper gift card' }]);
    });

  test('takes writes, and indexes them with the change that was pending', async () => {
    const { paths } = await owner.actor('order', 'new', [createOrder()]);
    expect(paths[1]).toBe('resources/actors/order/O10000002');
    await owner.actor('order', 'FULL', [apply({ type: 'setInvoiceAddress', name: 'Mira Holt' })]);
    await owner.actor('order', 'LONG', [apply(addTag('upgraded'))]);
    expect(await orderOf(owner, 'LONG', ['points', 'tags'])).toEqual({ points: 5, tags: ['upgraded'] });
    await owner.actor('order', 'LONG', [rewind((await historyOf(owner, 'order', 'LONG'))[33])]);
    expect(await orderOf(owner, 'LONG', ['points', 'tags'])).toEqual({ points: 33, tags: [] });

    expect(await orderNumbers(owner, 'holt lantern')).toEqual(['FULL']);
    expect(await orderNumbers(owner, 'unindexed')).toEqual(['PENDING']);
    expect(bodyOf(await owner.post('/resources/graph/order/search/verify', {})).differences).toEqual([]);
  });

  test('gives all its orders to the feed, and then their changes', async () => {
    const reader = new Reader(owner, { edge: 'orders', node: { fields: ['tags'] } });
    await reader.drain();
    await owner.actor('order', 'PENDING', [apply(addTag('followed'))]);
    expect((await reader.drain()).nodes).toMatchObject([{ tags: ['followed'] }]);
    expect(reader.nodes).toEqual(await answerOf(owner, reader.query));
  });

  test('takes adjustments, on an order that has a snapshot too', async () => {
    const totals = ['orderTotal', 'orderDiscountTotal'];
    expect(await orderOf(owner, 'FULL', totals)).toEqual({ orderTotal: 103.9, orderDiscountTotal: 0 });
    await owner.actor('order', 'LONG', [apply({ type: 'createAdjustment', kind: 'discount', amount: -5 })]);
    expect(await orderOf(owner, 'LONG', totals)).toEqual({ orderTotal: -5, orderDiscountTotal: 5 });
  });

  test('takes notes, and finds an order by them', async () => {
    await owner.actor('order', 'LONG', [apply({ type: 'addNote', text: 'Mind the parrot' })]);
    expect(await orderNumbers(owner, 'parrot')).toEqual(['LONG']);
  });

  test('erases a customer from all that it stored then', async () => {
    const names = ['Müller', 'muller', 'Jürgen', 'Köln', 'Öberg', 'oberg'];
    const holders = async () =>
      (await Promise.all(names.map((name) => tablesHolding(ordna.database, name)))).flat();
    const books = () => orderOf(owner, 'FULL', ['orderTotal', 'orderTaxTotal', 'createdAt', 'channelKey']);
    const before = await books();
    expect(await holders()).toContain('public.event_commits');
    await owner.actor('order', 'FULL', [{ type: 'erase' }]);
    await eventually(async () => expect(await holders()).toEqual([]));
    await owner.actor('order', 'FULL', [
      rewind((await historyOf(owner, 'order', 'FULL'))[0]),
      rewind((await historyOf(owner, 'order', 'FULL')).at(-1)),
    ]);
    expect([await holders(), await books()]).toEqual([[], before]);
  });

  test('replays with nothing to repair', async () => {
    const { replayId } = bodyOf(await owner.post('/resources/replay'));
    const { properties } = await waitForSignal(owner, 'graph/replay', { replayId, state: 'done' });
    expect(properties).toMatchObject({ done: properties.total, repaired: 0 });
    expect(ordna.logs().filter(({ level }) => level === 'error' || level === 'fatal')).toEqual([]);
  });
});
