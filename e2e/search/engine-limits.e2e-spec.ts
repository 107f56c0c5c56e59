import { buildDocuments, canPushFilter, IndexMissing, storedSourcesOf } from '#search-engine';
import { waitFor } from '#testing';
import { onBehalfOf } from '#waiting';
import { field, openOrderIndex, order, sources } from './order-index.js';

const range = (length, make) => Array.from({ length }, (_, number) => make(number));
const described = (...descriptions) => ({ lines: descriptions.map((description) => ({ description })) });
const BY_ID = [{ by: order.primaryKey, descending: false }];
const REASON = new Error('Out of time');

let index;
beforeAll(async () => (index = await openOrderIndex()));
afterAll(() => index?.close());

describe('with more than 10,000 hits, each through a token of its own', () => {
  let ids;
  beforeAll(async () => {
    ids = (await index.add(range(10_050, (number) => ({ customer_number: `many kind${number}x` })))).sort();
  });

  test.each(['many', 'kind*', '*ind*', 'many-kind*'])('%s finds them all', async (phrase) => {
    expect(await index.find(phrase)).toEqual(ids);
  });

  test('the total is true and paging reaches the last', async () => {
    const page = await index.reader.page(
      index.request('kind*', { sort: BY_ID, after: [ids.at(-3)], limit: 5, count: true }),
    );
    expect(page).toEqual({ total: ids.length, hits: ids.slice(-2).map((id) => ({ id, rank: 1 })) });
  });

  test('a page of no hits still counts', async () => {
    const page = await index.reader.page(index.request('many', { sort: BY_ID, limit: 0, count: true }));
    expect(page).toEqual({ total: ids.length, hits: [] });
  });
});

test('an order with 20,000 lines is found by its first and last, and by no sequence across two', async () => {
  const lines = range(20_000, (number) => ({
    description: `opening item${number} of the long list closing`,
  }));
  const ids = await index.add([{ lines }, described('another order in the same load')]);
  expect(await index.find('item0 "item19999 of the long" item1*')).toEqual([ids[0]]);
  expect(await index.find('"list closing opening"')).toEqual([]);
  expect(await index.find('closing-opening')).toEqual([]);
  expect(await index.find('another')).toEqual([ids[1]]);
});

test('large orders are loaded a few at a time', async () => {
  const ids = await index.add(range(5, (number) => described(`bulky${number} ${' '.repeat(900_000)}`)));
  expect(await index.find('bulky*')).toEqual(ids.sort());
});

test('an order with 24 MB of text is indexed, without the ends and the longest of its values', async () => {
  const long = range(40, (number) => `tome${number}x ${`${'w'.repeat(99)} `.repeat(4900 + number)}`);
  const [cut, endless] = [
    `${'a b '.repeat(75_000)}needle ${' '.repeat(200_000)}unseen`,
    `ж${'a'.repeat(4.5e6)}`,
  ];
  const ids = await index.add([described(...long, 'slim'), described(cut, endless)]);
  expect([await index.find('slim tome0x tome20x'), await index.find('tome39x')]).toEqual([[ids[0]], []]);
  expect([await index.find('needle'), await index.find('unseen')]).toEqual([[ids[1]], []]);
});

test('a document that cannot be built fails alone', () => {
  const content = (id, text) => ({ id, attributes: {}, texts: new Map([[sources[0], [text]]]) });
  const failed = [];
  const contents = [content('broken', null), content('sound', 'text')];
  const built = buildDocuments({ sources: storedSourcesOf(order) }, contents, (id) => failed.push(id));
  expect([failed, built.map(({ id }) => id)]).toEqual([['broken'], ['sound']]);
});

test('a 40 KB keyword and a 40 KB attribute are indexed', async () => {
  const huge = `head${'é'.repeat(40_000)}tail`;
  const ids = await index.add([{ invoice_address: { email: huge }, currency_code: huge }]);
  expect(await index.find('head* *tail')).toEqual(ids);
});

test('phrases at the limits are answered', async () => {
  const [han, pieces] = [
    range(990, (number) => String.fromCodePoint(0x4e00 + number)).join(''),
    'abc*'.repeat(39),
  ];
  const sequences = range(32, (number) => `a-b-c${number}`).join(' ');
  const ids = await index.add([described(han, sequences, 'abc'.repeat(40))]);
  for (const phrase of [han, `${han}*`, sequences, `*${pieces}`])
    expect(await index.find(phrase)).toEqual(ids);
  expect(await index.find('abd*'.repeat(250))).toEqual([]);
  expect(await index.find(`${pieces}abd-${pieces}`)).toEqual([]);
});

test('codes that differ in their last part find only themselves, and their start finds both', async () => {
  const ids = await index.add(
    ['QQ-7788-XL', 'QQ-7788-XS'].map((code) => ({ lines: [{ product_number: code }] })),
  );
  expect(await index.find('QQ-7788-XL')).toEqual([ids[0]]);
  expect(await index.find('qq7788xs')).toEqual([ids[1]]);
  for (const start of ['QQ-7788', 'qq-77*']) expect(await index.find(start)).toEqual(ids.toSorted());
});

test('a filter that an engine would refuse is not pushed', () => {
  const among = (values) => ({ kind: 'in', field: field('channelKey'), values });
  expect(canPushFilter(order, among(['a']))).toBe(true);
  expect(canPushFilter(order, among(range(70_000, String)))).toBe(false);
  expect(canPushFilter(order, among(['a'.repeat(40_000)]))).toBe(false);
  expect(canPushFilter(order, { kind: 'or', operands: range(2000, () => among(['a'])) })).toBe(false);
  expect(canPushFilter(order, { kind: 'null', field: field('invoiceAddress.name') })).toBe(false);
});

describe('versions', () => {
  const rename = async (id, name) => {
    await index.database.query('update orders set customer_number = $2 where id = $1', [id, name]);
    return index.documents([id]);
  };

  test('a late write loses, without failing the rest of its batch, and a repeated one wins', async () => {
    const [first, second] = await index.add([{}, {}]);
    const older = await rename(first, 'older');
    await index.write(await rename(first, 'newer'), 5);
    await index.write([...older, ...(await rename(second, 'beside'))], 4);
    expect([await index.find('older'), await index.find('newer'), await index.find('beside')]).toEqual([
      [],
      [first],
      [second],
    ]);
    await index.write(await rename(first, 'repeated'), 5);
    expect([await index.find('newer'), await index.find('repeated')]).toEqual([[], [first]]);
  });

  test('an old write that arrives after a delete does not bring the node back', async () => {
    const [id] = await index.add([{ customer_number: 'ghost' }]);
    const old = await index.documents([id]);
    await index.database.query('delete from orders where id = $1', [id]);
    await index.write(await index.documents([id]), 3);
    await index.write(old, 2);
    expect(await index.find('ghost')).toEqual([]);
    expect((await index.engine.digests(index.name, { after: null, through: id }, 10_000)).has(id)).toBe(
      false,
    );
  });
});

describe('positions', () => {
  test('one that no write has had is not reached', () =>
    expect(index.find('many', { minPosition: '9'.repeat(25) })).rejects.toMatchObject({
      code: 'INDEX_BEHIND',
      status: 503,
    }));

  test.each(['', '-1', '1.5', 'soon'])('%j is refused', (minPosition) =>
    expect(index.find('many', { minPosition })).rejects.toMatchObject({ status: 400 }),
  );

  test("a wait ends with its signal's reason", () =>
    expect(index.find('many', { minPosition: '5', signal: AbortSignal.abort(REASON) })).rejects.toBe(REASON));
});

test("a search stops with its signal's reason, running or queued", async () => {
  const blocked = async () =>
    (
      await index.database.query(
        `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`,
      )
    ).length;
  const isEmbedded = index.engine.name === 'postgres';
  await index.database.transaction(async (sql) => {
    if (isEmbedded) await sql.query(`lock table search.${index.name}_values`);
    const controller = new AbortController();
    const scope = { tags: [0], ownTags: [], keywordTags: [], filter: { kind: 'and', operands: [] } };
    const query = { ...scope, phrase: index.request('many').phrase, signal: controller.signal };
    const searches = onBehalfOf('ann', () =>
      Promise.allSettled(range(6, () => index.engine.all(index.name, query))),
    );
    if (isEmbedded) await waitFor(async () => (await blocked()) === 4);
    controller.abort(REASON);
    expect(await searches).toEqual(range(6, () => ({ status: 'rejected', reason: REASON })));
    await waitFor(async () => (await blocked()) === 0);
  });
  expect(await index.find('many')).not.toEqual([]);
});

test('a deleted index is not made again by a write, and its searches fail', async () => {
  const documents = await index.documents(await index.add([{}]));
  await index.engine.drop(index.name);
  await expect(index.write(documents, 2)).rejects.toThrow(IndexMissing);
  expect(await index.engine.existingIndexes()).toEqual(new Set());
  await expect(index.find('many')).rejects.toMatchObject({ code: 'SEARCH_UNAVAILABLE', status: 503 });
});
