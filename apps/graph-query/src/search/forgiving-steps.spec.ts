import { parseForgiving, withDictionaryAnswer } from '#phrase';
import { DEFAULT_LIMITS } from '#settings';
import { firstStepWithHits } from './forgiving-steps.js';

/** The highest rank that each search allows, when none of them finds anything. */
async function searchesFor(text, indexedWords = [], absentParts = []) {
  const maxRanks = [];
  await firstStepWithHits({ paging: {} }, parseForgiving(text, DEFAULT_LIMITS), {
    withDictionary: async (phrase) =>
      withDictionaryAnswer(phrase, { near: phrase.terms.map(() => indexedWords), absentParts }),
    hitsOf: async ({ maxRank }) => (maxRanks.push(maxRank), { ranked: [] }),
    hasAny: async () => false,
  });
  return maxRanks;
}

it.each(['"red heart"', 'lan* he*', 'aa* bb* cc* dd* ee* ff*'])(
  'searches once for %s, which has no looser form',
  async (text) => {
    expect(await searchesFor(text)).toHaveLength(1);
  },
);

it('searches for typing errors only at the levels that indexed words can reach', async () => {
  expect(await searchesFor('lanetrn')).toHaveLength(2);
  expect(await searchesFor('lanetrn', ['lantern'])).toHaveLength(3);
});

it('does not search inside words for letters that no word has', async () => {
  expect(await searchesFor('lanetrn', ['lantern'], ['lanetrn'])).toHaveLength(2);
});

it('searches a long phrase with wildcards once', async () => {
  expect(await searchesFor('s* b* er in an')).toHaveLength(1);
});

it('searches a long phrase twice at most', async () => {
  expect(
    await searchesFor('lanetrn haert stnad caek hodler', ['lantern', 'heart', 'stand', 'cake', 'holder']),
  ).toHaveLength(2);
});
