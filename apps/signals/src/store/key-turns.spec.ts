import { KeyTurns } from './key-turns.js';

test('work on one key waits its turn, and other keys do not', async () => {
  const [turns, started, first] = [new KeyTurns(), [], Promise.withResolvers()];
  const all = [
    turns.run('a', () => first.promise),
    turns.run('a', async () => started.push('a')),
    turns.run('b', async () => started.push('b')),
  ];
  await new Promise(setImmediate);
  expect(started).toEqual(['b']);
  first.resolve();
  await Promise.all(all);
  expect(started).toEqual(['b', 'a']);
});

test('a failure fails what waits behind it, and nothing later', async () => {
  const turns = new KeyTurns();
  const outcomes = await Promise.allSettled([
    turns.run('a', () => Promise.reject(new Error('Down'))),
    turns.run('a', async () => 'waiting'),
  ]);
  expect(outcomes.map(({ reason }) => reason.message)).toEqual(['Down', 'Down']);
  expect(await turns.run('a', async () => 'later')).toBe('later');
});
