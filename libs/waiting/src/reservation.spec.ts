import { Semaphore } from '#waiting';
import { setImmediate } from 'node:timers/promises';
import { BudgetTakenError, Reservation } from './reservation.js';

const MB = 1024 * 1024;

function roomsOf(count) {
  const budget = new Semaphore(6 * MB);
  return Array.from({ length: count }, () => new Reservation(budget));
}

test('heavy loads wait in order for room, and light ones never do', async () => {
  const [first, second, third, light] = roomsOf(4);
  const admitted = [];
  const enqueue = (room, bytes) => {
    expect(() => room.demand(bytes)).toThrow(BudgetTakenError);
    return room.waitFor(new BudgetTakenError(bytes)).then(() => admitted.push(bytes / MB));
  };
  first.demand(4 * MB);
  const waits = [enqueue(second, 3 * MB), enqueue(third, MB)];
  light.demand(1000);
  first.demand(5 * MB);
  await setImmediate();
  expect(admitted).toEqual([]);

  first.leave();
  await Promise.all(waits);
  expect(admitted).toEqual([3, 1]);
});

test('a load heavier than the budget runs alone, and so does one that has to wait twice', async () => {
  const [huge, growing] = roomsOf(2);
  huge.demand(24 * MB);
  expect(() => growing.demand(MB)).toThrow(BudgetTakenError);
  huge.leave();
  await growing.waitFor(new BudgetTakenError(MB));
  expect(growing.bytes).toBe(MB);
  await growing.waitFor(new BudgetTakenError(2 * MB));
  expect(growing.bytes).toBe(Infinity);
});

test('a waiter that hangs up lets the next one in', async () => {
  const [holder, dropped, next] = roomsOf(3);
  const client = new AbortController();
  holder.demand(4 * MB);
  const waits = [
    dropped.waitFor(new BudgetTakenError(3 * MB), client.signal),
    next.waitFor(new BudgetTakenError(MB)),
  ];
  client.abort(new Error('hung up'));
  await expect(waits[0]).rejects.toThrow('hung up');
  await waits[1];
  expect([next.bytes, dropped.bytes < MB]).toEqual([MB, true]);
});

test('room that is no longer needed goes to the next in line', async () => {
  const [batch, next] = roomsOf(2);
  batch.demand(24 * MB);
  const wait = next.waitFor(new BudgetTakenError(5 * MB));
  batch.shrinkTo(MB);
  await wait;
  expect([batch.bytes, next.bytes]).toEqual([MB, 5 * MB]);
});
