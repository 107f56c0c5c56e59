import * as fc from 'fast-check';
import { setImmediate } from 'node:timers/promises';
import { onBehalfOf } from './current-caller.js';
import { Semaphore } from './semaphore.js';

function track(semaphore) {
  const running = [];
  const ask = (caller, signal) =>
    onBehalfOf(caller, () =>
      semaphore.run(() => new Promise((finish) => running.push({ caller, finish })), signal),
    );
  const finish = (at) => running.splice(at % running.length, 1)[0]?.finish();
  return { ask, finish, callers: () => running.map(({ caller }) => caller) };
}

test('a share shrinks with what is free, and work without a caller takes the rest', async () => {
  const { ask, callers } = track(new Semaphore(8, { share: 4 }));
  for (const caller of ['ann', 'bo', 'cy', undefined]) for (let at = 0; at < 9; at++) void ask(caller);
  await setImmediate();
  expect(callers()).toEqual(['ann', 'ann', 'ann', 'ann', 'bo', 'bo', 'cy', undefined]);
});

test('callers take turns, however many waiters each has', async () => {
  const { ask, finish, callers } = track(new Semaphore(1));
  for (const caller of ['ann', 'ann', 'ann', 'ann', 'bo', 'bo']) void ask(caller);
  const order = [];
  for (await setImmediate(); callers().length > 0; await setImmediate()) {
    order.push(...callers());
    finish(0);
  }
  expect(order).toEqual(['ann', 'ann', 'bo', 'ann', 'bo', 'ann']);
});

test('a waiter that runs out of patience is refused, and holds nothing', async () => {
  const semaphore = new Semaphore(1, { patience: { ms: 1, error: () => new Error('Too long') } });
  const { ask, finish } = track(semaphore);
  const first = ask('ann');
  await expect(ask('bo')).rejects.toThrow('Too long');
  finish(0);
  await first;
  expect([semaphore.isIdle, semaphore.waiting]).toEqual([true, 0]);
});

test('in any order of events, nobody passes their share, and nobody waits who could run', async () => {
  const event = fc.oneof(
    fc.record({ caller: fc.constantFrom('ann', 'bo', 'cy') }),
    fc.record({ finish: fc.nat() }),
    fc.record({ abort: fc.nat() }),
  );
  const property = fc.asyncProperty(fc.array(event, { maxLength: 60, size: 'max' }), async (events) => {
    const semaphore = new Semaphore(6, { share: 3 });
    const { ask, finish, callers } = track(semaphore);
    const open = new Set();
    for (const { caller, finish: finished, abort } of events) {
      if (caller) {
        const request = { caller, ending: new AbortController() };
        const end = () => open.delete(request);
        open.add(request);
        ask(caller, request.ending.signal).then(end, end);
      } else if (abort === undefined) finish(finished);
      else [...open][abort % open.size]?.ending.abort();
      await setImmediate();

      for (const [name, asked] of Map.groupBy(open, (request) => request.caller)) {
        const held = callers().filter((each) => each === name).length;
        expect(held).toBeLessThanOrEqual(3);
        if (asked.length > held) expect(held).toBeGreaterThanOrEqual(6 - callers().length);
      }
      expect(semaphore.waiting).toBe(open.size - callers().length);
    }
  });
  await fc.assert(property, { seed: 14, numRuns: 100 });
});
