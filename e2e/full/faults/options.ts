import { hash } from 'node:crypto';

/** `npm run test:faults` sets these. Without it, the test takes its short form. */
export const options = {
  seed: 1,
  short: true,
  clusters: false,
  /** The number of faults in the storm. Without it, each kind comes once. */
  storm: undefined,
  fullDisk: false,
  ...JSON.parse(process.env.FAULT_TEST_OPTIONS ?? '{}'),
};

/** A sequence of choices that depends on the seed and on `lane` alone. */
export function diceFor(lane) {
  let drawn = 0;
  const below = (limit) =>
    hash('sha256', `${options.seed}/${lane}/${drawn++}`, 'buffer').readUInt32BE() % limit;
  return {
    below,
    pick: (items) => items[below(items.length)],
    shuffle(items) {
      const left = [...items];
      return items.map(() => left.splice(below(left.length), 1)[0]);
    },
  };
}

/** Jest shows nothing until the end, and the long forms take minutes. */
export function report(text) {
  if (process.env.FAULT_TEST_OPTIONS) process.stderr.write(`${new Date().toISOString()} ${text}\n`);
}
