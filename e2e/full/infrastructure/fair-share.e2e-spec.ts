import { bodyOf, holdLock, startOrdna, waitFor, within } from '#testing';
import { healthOf, numbersFound, PROMPT_MS, uniqueWord, write } from './checks.js';

const PLACES = 40;

let ordna, greedy, other;
beforeAll(async () => {
  const env = { ORDNA_LIMIT_REQUESTS_IN_FLIGHT: `${PLACES}`, ORDNA_ELASTICSEARCH_URL: '' };
  ordna = await startOrdna({ env });
  [greedy, other] = await Promise.all(
    [0, 1].map(() => ordna.userWith(['graph', 'actors', 'iam/roles:read'])),
  );
  bodyOf(await write(other, 'wanted'));
  await numbersFound(other, { phrase: 'wanted' });
});
afterAll(() => ordna?.stop());

async function blockedOn(table) {
  const blocked = `select from pg_locks where relation = $1::regclass and not granted
                      and database = (select oid from pg_database where datname = current_database())`;
  return (await ordna.database.query(blocked, [table])).length;
}

async function skuIndex() {
  const [{ name }] = await ordna.database.query(`select name from search_generations where node = 'sku'`);
  return `search.${name}_values`;
}

const lookUp = async () =>
  expect(await numbersFound(other, { filter: "orderNumber == 'wanted'" })).toEqual(['wanted']);
const querySkus = () => greedy.post('/resources/graph', [{ edge: 'skus', count: true }]);

// A statement that waits for a lock is as slow as the test wants, on any machine.
test.each([
  ['queries', 4, () => 'skus', querySkus, lookUp],
  [
    'searches',
    4,
    skuIndex,
    () => greedy.post('/resources/graph', [{ edge: 'skus', phrase: 'lamp', node: { fields: ['name'] } }]),
    async () => expect(await numbersFound(other, { phrase: 'wanted' })).toEqual(['wanted']),
  ],
  [
    'writes',
    6,
    () => 'skus',
    () => greedy.post(`/resources/actors/sku/${uniqueWord()}`, [{ type: 'create', body: {} }]),
    async () => bodyOf(await write(other)),
  ],
])(
  "one caller's slow %s hold %d of 8 connections, and another's work gets done",
  async (_kind, share, tableOf, slow, fast) => {
    const table = await tableOf();
    const release = await holdLock(ordna.database, `lock table ${table}`);
    const answers = Array.from({ length: 24 }, slow);
    try {
      await waitFor(async () => (await blockedOn(table)) >= share);
      for (let round = 0; round < 3; round++) await within(PROMPT_MS / 2, fast());
      expect(await blockedOn(table)).toBe(share);
      await waitFor(async () => (await healthOf(ordna)).status === 'ready', PROMPT_MS / 2);
    } finally {
      await release();
      expect((await Promise.all(answers)).map(({ status }) => status)).toEqual(Array(24).fill(200));
    }
  },
);

test("one caller's queries fill the gateway, and another's still get in", async () => {
  const release = await holdLock(ordna.database, 'lock table skus');
  const statuses = [];
  const answers = Array.from({ length: PLACES + 10 }, async () => statuses.push((await querySkus()).status));
  try {
    await waitFor(() => statuses.length === 10);
    await within(PROMPT_MS / 2, lookUp());
  } finally {
    await release();
    await Promise.all(answers);
  }
  expect(statuses).toEqual([...Array(10).fill(503), ...Array(PLACES).fill(200)]);
});

test('a write that waits too long for a lock gets a 503, and saves nothing', async () => {
  await ordna.restartWith({ ORDNA_LIMIT_LOCK_WAIT_MS: '500' });
  const release = await holdLock(ordna.database, 'lock table order_lines, orders in share mode');
  const { status, body } = await within(PROMPT_MS, write(other, 'blocked')).finally(release);
  expect([status, body.error.details]).toEqual([503, { setting: 'ORDNA_LIMIT_LOCK_WAIT_MS' }]);
  expect((await write(other, 'blocked')).status).toBe(200);
});
