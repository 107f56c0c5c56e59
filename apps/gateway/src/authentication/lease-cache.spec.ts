import { ApiError } from '#contracts';
import { jest } from '@jest/globals';
import { LeaseCache } from './lease-cache.js';

const MAX_WAITING = 40;

let now, questions, cache;
afterEach(() => jest.useRealTimers());
beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick'] });
  [now, questions] = [0, []];
  const ask = () => {
    questions.push(Promise.withResolvers());
    return questions.at(-1).promise;
  };
  cache = new LeaseCache(ask, MAX_WAITING, () => now);
});

async function answer(identityId, grants = []) {
  questions.at(-1).resolve({ caller: { identityId, grants }, leaseMs: 1000, isLast: false });
  await new Promise(setImmediate);
}

async function warm(token, identityId) {
  const lease = cache.get(token);
  await answer(identityId);
  return lease;
}

test('concurrent requests share one question, and a warm one asks none', async () => {
  const waiting = cache.get('token');
  const lease = await warm('token', 'ann');
  now = 499;
  expect([await waiting, cache.get('token'), questions.length]).toEqual([lease, lease, 1]);
});

test('a lease in use is renewed once, without a wait', async () => {
  const lease = await warm('token', 'ann');
  now = 600;
  expect([cache.get('token'), cache.get('token'), questions.length]).toEqual([lease, lease, 2]);
  await answer('ann');
  expect(cache.get('token').endsAt).toBe(1600);
});

test('a lease counts from its question, and is not used once it is over', async () => {
  cache.get('token');
  now = 400;
  await answer('ann');
  now = 1000;
  const late = cache.get('token');
  questions.at(-1).reject(new Error('iam is out of reach'));
  await expect(late).rejects.toThrow('out of reach');
});

test("a recall drops that identity's leases, or all", async () => {
  await warm('first', 'ann');
  const other = await warm('second', 'bo');
  cache.drop('ann');
  expect([cache.get('first'), cache.get('second')]).toEqual([expect.any(Promise), other]);
  cache.drop(undefined);
  expect(cache.get('second')).toBeInstanceOf(Promise);
});

test.each([
  ['its identity is recalled', () => cache.drop('ann')],
  ['all are recalled', () => cache.drop(undefined)],
  ['its lease runs out', () => (now = 1000)],
])('an answer is thrown away if, while it is under way, %s', async (_event, happen) => {
  const lease = cache.get('token');
  happen();
  await answer('ann', ['old']);
  await answer('ann', ['new']);
  expect((await lease).caller.grants).toEqual(['new']);
});

test('memory is bounded, so large sessions push out the oldest', async () => {
  for (let session = 0; session < 20; session++) {
    cache.get(`token ${session}`);
    await answer('ann', ['x'.repeat(1024 * 1024)]);
  }
  expect([cache.get('token 0'), cache.get('token 19')].map((lease) => lease instanceof Promise)).toEqual([
    true,
    false,
  ]);
});

describe('among a flood of unknown tokens', () => {
  const flood = (count) => Array.from({ length: count }, (_, at) => cache.get(`unknown ${at}`));
  const OVERLOADED = { code: 'OVERLOADED' };

  test('few are asked about at a time, and the excess is shed', async () => {
    const [first] = flood(MAX_WAITING);
    expect(questions.length).toBe(32);
    await expect(cache.get('one more')).rejects.toMatchObject(OVERLOADED);

    questions[0].reject(new ApiError('UNAUTHORIZED', 'Unknown'));
    await expect(first).rejects.toThrow('Unknown');
    void cache.get('one more');
    await new Promise(setImmediate);
    expect(questions.length).toBe(33);
  });

  test.each([
    ['has run out', () => (now = 1000)],
    ['is recalled', () => cache.drop(undefined)],
  ])('a session whose lease %s does not queue', async (_event, happen) => {
    await warm('token', 'ann');
    flood(MAX_WAITING);
    happen();
    expect((await warm('token', 'ann')).caller.identityId).toBe('ann');
  });

  test('a token that has been refused queues like any other', async () => {
    await warm('token', 'ann');
    now = 1000;
    const refused = cache.get('token');
    questions.at(-1).reject(new ApiError('UNAUTHORIZED', 'Revoked'));
    await expect(refused).rejects.toThrow('Revoked');
    flood(MAX_WAITING);
    await expect(cache.get('token')).rejects.toMatchObject(OVERLOADED);
  });

  test('one that waits too long for its turn is shed', async () => {
    const last = flood(33).at(-1);
    jest.advanceTimersByTime(10_000);
    await expect(last).rejects.toMatchObject(OVERLOADED);
  });
});

test('while iam does not answer, only so many requests wait for it', async () => {
  await warm('token', 'ann');
  now = 1000;
  const waiting = Array.from({ length: MAX_WAITING }, () => cache.get('token'));
  await expect(cache.get('token')).rejects.toMatchObject({ code: 'OVERLOADED' });
  await answer('ann');
  await Promise.all(waiting);
  now = 2000;
  await warm('token', 'ann');
});

test('a question that is never answered fails its requests, and the next one asks anew', async () => {
  const hung = cache.get('token');
  jest.runAllTimers();
  await expect(hung).rejects.toMatchObject({ code: 'SERVICE_UNAVAILABLE' });
  expect((await warm('token', 'ann')).caller.identityId).toBe('ann');

  questions[0].resolve({ caller: { identityId: 'late' }, leaseMs: 1000 });
  await new Promise(setImmediate);
  expect(cache.get('token').caller.identityId).toBe('ann');
});
