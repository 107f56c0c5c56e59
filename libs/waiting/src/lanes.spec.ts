import { setImmediate } from 'node:timers/promises';
import { Lanes } from './lanes.js';

const { signal } = new AbortController();

test('a full lane holds back only its own tasks, and a failure frees its place', async () => {
  const lanes = new Lanes(1);
  const gate = Promise.withResolvers();
  const started = [];
  const first = lanes.run('a', signal, () => gate.promise);
  const rest = ['a1', 'a2', 'b1'].map((name) => lanes.run(name[0], signal, async () => started.push(name)));
  await setImmediate();
  expect(started).toEqual(['b1']);

  gate.reject(new Error('failed'));
  await expect(first).rejects.toThrow('failed');
  await Promise.all(rest);
  expect(started).toEqual(['b1', 'a1', 'a2']);
});

test('an abort drops a waiting task at once, and lets a started one finish', async () => {
  const lanes = new Lanes(1);
  const [gate, client] = [Promise.withResolvers(), new AbortController()];
  const started = [];
  const enqueue = (name, own) => lanes.run('a', own, async () => started.push(name));
  const first = lanes.run('a', client.signal, () => gate.promise);
  const [dropped, last] = [enqueue('dropped', client.signal), enqueue('last', signal)];

  client.abort(new Error('hung up'));
  await expect(dropped).rejects.toThrow('hung up');
  await expect(enqueue('late', client.signal)).rejects.toThrow('hung up');
  expect(started).toEqual([]);

  gate.resolve('finished');
  expect(await first).toBe('finished');
  await last;
  expect(started).toEqual(['last']);
});

test('in lanes that fail together, a failure fails what waits behind it, and nothing later', async () => {
  const turns = new Lanes(1, { failsTogether: true });
  const outcomes = await Promise.allSettled([
    turns.run('a', signal, () => Promise.reject(new Error('Down'))),
    turns.run('a', signal, async () => 'waiting'),
  ]);
  expect(outcomes.map(({ reason }) => reason.message)).toEqual(['Down', 'Down']);
  expect(await turns.run('a', signal, async () => 'later')).toBe('later');
});
