import { apply, bodyOf, startOrdna, waitFor } from '#testing';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

const read = (file) => String(gunzipSync(readFileSync(new URL(`stores/${file}`, import.meta.url))));
const NO_JOB_MAY_START = 'alter table public.search_jobs add constraint held_back check (false) not valid;';

let ordna;
beforeAll(async () => {
  const restore = {
    dump: read('version-1.sql.gz') + NO_JOB_MAY_START,
    owner: JSON.parse(read('version-1.json.gz')).owner,
  };
  ordna = await startOrdna({ restore, env: { ORDNA_LIMIT_INDEX_WAIT_MS: '3000' } });
});
afterAll(() => ordna?.stop());

async function find(phrase, rest) {
  const navigation = {
    edge: 'orders',
    phrase,
    phraseFields: '*',
    node: { fields: ['orderNumber'] },
    ...rest,
  };
  const { body } = await ordna.owner.post('/resources/graph', [navigation]);
  return body.error?.code ?? body.orders.nodes.map(({ orderNumber }) => orderNumber).join();
}

test("the first release's index answers and follows writes, until its rebuild replaces it", async () => {
  const forgiving = { phraseMode: 'forgiving' };
  await ordna.owner.actor('order', 'FULL', [
    apply({ type: 'setInvoiceAddress', name: 'Mira Höltken فاطمة' }),
  ]);
  expect([await find('holtken lantern'), await find('lantern holtk', forgiving)]).toEqual(['FULL', 'FULL']);
  // The old index would miss hits for this. It lacks the fields of these filters, which PostgreSQL then applies.
  expect(await find('فاطمة')).toBe('INDEX_BEHIND');
  for (const filter of [
    'orderDiscountTotal == 0',
    "tags anyof ['gift']",
    'invoiceAddress.countryCode == null',
  ])
    expect(await find('holtken', { filter, count: true })).toBe('FULL');

  await ordna.database.query('alter table search_jobs drop constraint held_back');
  const meanwhile = new Set();
  await waitFor(async () => {
    meanwhile.add(await find('holtken'));
    return (await find('hoeltkin', forgiving)) === 'FULL';
  });
  expect([...meanwhile]).toEqual(['FULL']);
  expect(await find('فاطمه')).toBe('FULL');
  expect(bodyOf(await ordna.owner.post('/resources/graph/order/search/verify', {})).differences).toEqual([]);
});
