import { SharedRounds } from './shared-rounds.js';

test('those who ask during a read share the next one, whether or not the first fails', async () => {
  const reads = [];
  const shared = new SharedRounds((wishes) => {
    reads.push({ wishes, ...Promise.withResolvers() });
    return reads.at(-1).promise;
  });
  const first = shared.join('a');
  await new Promise(setImmediate);
  const later = [shared.join('b'), shared.join('c')];
  await new Promise(setImmediate);
  expect(reads.map(({ wishes }) => wishes)).toEqual([['a']]);

  reads[0].reject(new Error('Lost'));
  await expect(first).rejects.toThrow('Lost');
  await new Promise(setImmediate);
  reads[1].resolve('fresh');
  expect(await Promise.all(later)).toEqual(['fresh', 'fresh']);
  expect(reads.map(({ wishes }) => wishes)).toEqual([['a'], ['b', 'c']]);
});
