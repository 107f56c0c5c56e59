import * as fc from 'fast-check';

/** Set these to look further than a usual run does. */
export const SEED = Number(process.env.INPUT_SEED ?? 1);
export const ROUNDS = Number(process.env.INPUT_ROUNDS ?? 1);

const insertion = fc.oneof(
  fc.uint8Array({ maxLength: 3 }),
  fc
    .constantFrom(
      ...`"'\n\r,;:\t -.{}[]()<>&*#\\\0`,
      '',
      '0',
      '9999999999',
      '1e999',
      'null',
      '__proto__',
      '99/99/9999',
      '\ufeff',
    )
    .map((text) => Buffer.from(text)),
);
const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(12), insertion), { minLength: 1, maxLength: 4 });

/** One of the samples as bytes, with a few of them replaced. */
export function damaged(samples) {
  const edit = (bytes, [place, removed, inserted]) => {
    const at = place % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  };
  return fc
    .tuple(fc.constantFrom(...samples), edits)
    .map(([sample, own]) => own.reduce(edit, Buffer.from(sample)));
}

/** Each input must be read, or be refused by an error for which `isRefusal` holds. Some must be read. */
export async function expectReadOrRefused(inputs, runs, read, isRefusal = ({ name }) => name === 'Error') {
  let readable = 0;
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await read(input);
      readable++;
    } catch (error) {
      // A TypeError, RangeError or SyntaxError is a fault of the reader, and so is a failed assertion.
      if (error.matcherResult || !isRefusal(error)) throw error;
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: runs * ROUNDS, endOnFailure: true });
  expect(readable).toBeGreaterThan(runs / 50);
}
