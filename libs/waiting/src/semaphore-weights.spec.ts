import { setImmediate } from 'node:timers/promises';
import { Semaphore } from './semaphore.js';

let budget, admitted;
beforeEach(() => {
  budget = new Semaphore(10, { backlog: { weight: 20, error: () => ({ code: 'OVERLOADED' }) } });
  admitted = [];
});

function reserve(bytes, { signal } = new AbortController()) {
  return new Promise((admit, refuse) => {
    const hold = () => new Promise((release) => admit(admitted.push(bytes) && release));
    budget.run(hold, signal, bytes).catch(refuse);
  });
}

test('bodies take turns in the order of their arrival, and one past the budget goes alone', async () => {
  const [first, second] = [6, 12, 1, 2].map((bytes) => reserve(bytes));
  await setImmediate();
  expect(admitted).toEqual([6]);
  (await first)();
  await setImmediate();
  expect(admitted).toEqual([6, 12]);
  (await second)();
  await setImmediate();
  expect(admitted).toEqual([6, 12, 1, 2]);
});

test('a full line refuses more, and a client that hangs up leaves it', async () => {
  const client = new AbortController();
  await reserve(6);
  const abandoned = reserve(17, client);
  const behind = reserve(3);
  await expect(reserve(1)).rejects.toMatchObject({ code: 'OVERLOADED' });
  client.abort(new Error('Hung up'));
  await expect(abandoned).rejects.toThrow('Hung up');
  await behind;
  expect(admitted).toEqual([6, 3]);
});
