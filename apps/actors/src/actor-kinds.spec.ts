import { ACTOR_TYPES } from '#contracts';

test('every declared actor and part has its decider in deciders/NAME/NAME-decider.ts', async () => {
  const { ACTOR_KINDS } = await import('./actor-kinds.js');
  expect(Object.keys(ACTOR_KINDS)).toEqual(ACTOR_TYPES);
});
