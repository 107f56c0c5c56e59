import * as fc from 'fast-check';
import { ageKeysOf, idInAgeKeys } from './age-keys.js';

const instant = fc
  .tuple(
    fc.oneof(
      fc.constant(new Date(0)),
      fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
    ),
    fc.constantFrom('000', '001', '999'),
  )
  .map(([date, microseconds]) => date.toISOString().slice(0, -1) + microseconds);
const node = fc.tuple(instant, fc.oneof(fc.uuid(), fc.constant('ffffffff-ffff-ffff-ffff-ffffffffffff')));

test('the keys sort as the instant and the id do, and give the id back', async () => {
  const property = fc.property(node, node, (left, right) => {
    const [one, other] = [ageKeysOf(...left), ageKeysOf(...right)];
    const difference = one.map((key, at) => key - other[at]).find(Boolean) ?? 0;
    expect(Math.sign(difference)).toBe(
      Number(left.join() > right.join()) - Number(left.join() < right.join()),
    );
    expect([one.every(Number.isSafeInteger), idInAgeKeys(one)]).toEqual([true, left[1]]);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
