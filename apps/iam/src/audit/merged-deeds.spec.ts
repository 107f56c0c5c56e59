import * as fc from 'fast-check';
import { pino } from 'pino';
import { MergedDeeds } from './merged-deeds.js';

const log = pino({ level: 'silent' });
const deedOf = (resource) => ({ action: 'refusal', resource, outcome: 'refused' });
const countOf = (written) => written.reduce((sum, { details }) => sum + (details?.count ?? 1), 0);

test('every deed is counted once, in a bounded number of entries', async () => {
  const flood = fc.array(fc.tuple(fc.nat(500), fc.nat(30)), { maxLength: 5000, size: 'max' });
  const property = fc.asyncProperty(flood, fc.constantFrom(1, 3, 1000), async (deeds, sources) => {
    const written = [];
    const merged = new MergedDeeds(async (_author, deed) => written.push(deed), log);
    for (const [source, kind] of deeds)
      await merged.add(`${source % sources}`, `${kind}`, { caller: null }, deedOf(`${kind}`));
    await merged.flush();
    expect(countOf(written)).toBe(deeds.length);
    expect(written.length).toBeLessThanOrEqual(Math.min(21 * sources, 701));
  });
  await fc.assert(property, { seed: 18, numRuns: 20 });
});

test('a deed that could not be written at once is written at the end of the minute', async () => {
  const written = [];
  let isDown = true;
  const merged = new MergedDeeds(
    async (_author, deed) => (isDown ? Promise.reject(new Error('down')) : written.push(deed)),
    log,
  );
  await merged.add('ann', 'kind', { caller: null }, deedOf('graph'));
  isDown = false;
  await merged.flush();
  expect(written).toEqual([{ ...deedOf('graph'), details: { count: 1 } }]);
});
