import * as fc from 'fast-check';
import { exactNumber } from './exact-number.js';
import { jsonPieces } from './json-pieces.js';

test('the pieces add up to the text of JSON.stringify', async () => {
  const member = fc.oneof(fc.jsonValue(), fc.constantFrom(undefined, exactNumber('1.10')));
  const object = (values) => fc.dictionary(fc.string({ unit: 'binary' }), values);
  const property = fc.property(
    fc.oneof(fc.jsonValue(), object(fc.oneof(member, object(member)))),
    (value) => {
      expect([...jsonPieces(value)].join('')).toBe(JSON.stringify(value));
    },
  );
  await fc.assert(property, { seed: 1 });
});
