import { BatchPace } from './batch-pace.js';

test('a batch is overdue two minutes after its first entry', async () => {
  let now = 0;
  const pace = new BatchPace(new AbortController().signal, () => now);
  const overdue = [];
  for (now of [500_000, 620_000, 620_001]) {
    await pace.afterEntry();
    overdue.push(pace.isOverdue);
  }
  expect(overdue).toEqual([false, false, true]);
});

test('a batch that never waits still hears of a hang-up', async () => {
  let now = 0;
  const client = new AbortController();
  const pace = new BatchPace(client.signal, () => (now += 30));
  setImmediate(() => client.abort(new Error('hung up')));
  const run = async () => {
    for (let entry = 0; entry < 10; entry++) await pace.afterEntry();
  };
  await expect(run()).rejects.toThrow('hung up');
});
