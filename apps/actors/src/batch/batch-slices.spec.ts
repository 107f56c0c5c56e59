import { cutIntoSlices } from './batch-slices.js';

const large = { id: 'id', number: 'A', bytes: 3_000_000 };
const actors = new Map([
  ['A', large],
  ['id', large],
  ['B', { ...large, number: 'B' }],
  ['c', { ...large, number: 'c', bytes: 1000 }],
]);

const lengthsOf = (references, messages = [{ type: 'delete' }]) =>
  cutIntoSlices(
    references.map((reference) => ({ reference, messages })),
    actors,
  ).map((slice) => slice.length);

test('entries for one large actor share a slice, under any of its names', () => {
  expect(lengthsOf(Array.from({ length: 5000 }, (_, at) => (at % 2 ? 'A' : 'id')))).toEqual([5000]);
});

test('a large actor shares its slice with no other', () => {
  expect(lengthsOf(['c', 'new', 'A', 'A', 'B', 'c', 'c'])).toEqual([2, 2, 1, 2]);
});

test('commands fill a slice too', () => {
  expect(lengthsOf(Array(15).fill('A'), Array(1000).fill({ type: 'delete' }))).toEqual([10, 5]);
});
