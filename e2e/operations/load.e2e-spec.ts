import { bodyOf, holdLock, startOrdna, waitFor } from '#testing';
import { once } from 'node:events';
import { request } from 'node:http';
import { outcomeOf, statusOfMe } from '../iam/iam-api.js';

const MB = 1024 * 1024;
const [PLACES, STREAMS] = [40, 10];

let ordna, owner, user;
beforeAll(async () => {
  ordna = await startOrdna({
    replicas: { 'graph-query': 0, 'search-indexer': 0, sendings: 0, signals: 0 },
    env: {
      ORDNA_LIMIT_REQUESTS_IN_FLIGHT: `${PLACES}`,
      ORDNA_LIMIT_SIGNAL_STREAMS: `${STREAMS}`,
      ORDNA_LIMIT_UNREAD_ANSWER_BYTES: `${MB}`,
    },
  });
  [owner, user] = [ordna.owner, await ordna.userWith(['registry'])];
});
afterAll(() => ordna?.stop());

const range = (length, make) => Array.from({ length }, (_, at) => make(at));
const write = (client) => client.put('/resources/registry/note', '"Fine"');

function open(method, path, { token }, headers) {
  const all = { authorization: `Bearer ${token}`, 'content-type': 'application/json', ...headers };
  return request(ordna.url + path, { method, headers: all, agent: false }).on('error', () => undefined);
}

test('while PostgreSQL is stalled, only so many requests wait to be authenticated', async () => {
  const release = await holdLock(ordna.database, 'lock table session_tokens');
  const outcomes = [];
  const answers = range(PLACES + STREAMS + 20, async (at) => {
    outcomes.push(outcomeOf(await ordna.client(`unknown-${at}`).get('/resources/me')));
  });
  await waitFor(() => outcomes.length >= 20).finally(release);
  await Promise.all(answers);
  expect(outcomes).toEqual([
    ...Array(20).fill('503 OVERLOADED'),
    ...Array(PLACES + STREAMS).fill('401 UNAUTHORIZED'),
  ]);
  expect(await statusOfMe(owner)).toBe(200);
});

test.each([
  ['large', 12, { 'content-length': 8 * MB }],
  ['small', PLACES, { 'content-length': 10 }],
  ['chunked', PLACES, { 'transfer-encoding': 'chunked' }],
])("one identity's stalled %s uploads leave room for another identity", async (_kind, count, headers) => {
  await waitFor(async () => (await write(user)).status === 200);
  const uploads = range(count, () =>
    open('PUT', '/resources/registry/stalled', user, { ...headers, expect: '100-continue' }),
  );
  await Promise.all(uploads.map((upload) => once(upload, 'continue')));
  try {
    expect(outcomeOf(await write(user))).toBe('503 OVERLOADED');
    expect(outcomeOf(await write(owner))).toBe('200');
  } finally {
    for (const upload of uploads) upload.destroy();
  }
});

test("an unread list holds up large reads and its caller's writes, and nothing else", async () => {
  for (const key of range(4, (at) => `/resources/registry/large/${at}`)) {
    await waitFor(async () => bodyOf(await owner.put(key, JSON.stringify('x'.repeat(3 * MB)))));
  }
  // More than the sockets' buffers take.
  const unread = await waitFor(async () => {
    const [response] = await once(open('GET', '/resources/registry', owner).end(), 'response');
    return response.statusCode === 200 && response;
  });
  expect(outcomeOf(await user.get('/resources/registry/large/0'))).toBe('503 OVERLOADED');
  expect(outcomeOf(await owner.put('/resources/registry/refused', '1'))).toBe('503 OVERLOADED');
  expect(outcomeOf(await write(user))).toBe('200');
  expect(outcomeOf(await user.get('/resources/registry/refused'))).toBe('404 NOT_FOUND');
  expect(outcomeOf(await user.post('/auth/logout'))).toBe('204');

  await once(unread.resume(), 'end');
  await waitFor(async () => (await write(owner)).status === 200);
});
