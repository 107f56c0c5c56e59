import * as fc from 'fast-check';
import { CursorCodec } from './cursor-codec.js';

const codec = new CursorCodec(Buffer.alloc(32, 1));
const key = (type, nullable) => ({ type, nullable, field: { permissions: [['any']] } });
const ordering = { signature: 'sign', keys: [key('text', true), key('number', false)] };
const read = (cursor, mustBeSealed = false) => codec.read(cursor, ordering, mustBeSealed, '$.after');
const plain = (json) => `p${Buffer.from(json).toString('hex')}`;
const invalid = expect.objectContaining({ code: 'INVALID_CURSOR' });

it('reads back plain and sealed cursors, with exact numbers', () => {
  const json = '["sign", null, 12345678901234567.89]';
  for (const cursor of [plain(json), codec.seal(json)])
    expect(read(cursor)).toEqual([null, '12345678901234567.89']);
  expect(() => read(plain(json), true)).toThrow(invalid);
});

it('refuses a sealed cursor that was changed anywhere, or sealed by another installation', async () => {
  const json = '["sign", "a", 1]';
  const sealed = codec.seal(json);
  expect(() => read(new CursorCodec(Buffer.alloc(32, 2)).seal(json))).toThrow(invalid);
  const property = fc.property(
    fc.nat(sealed.length - 1),
    fc.constantFrom('', 'A', 'z', '=', 'AA'),
    (at, replacement) => {
      const changed = sealed.slice(0, at) + replacement + sealed.slice(at + 1);
      if (changed !== sealed) expect(() => read(changed)).toThrow(invalid);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 500 });
});

it('answers any other input with values of the right types, or with its own error', async () => {
  const forged = fc
    .array(fc.jsonValue({ maxDepth: 1 }), { maxLength: 3 })
    .map((values) => plain(JSON.stringify(['sign', ...values])));
  const property = fc.property(fc.oneof(fc.string(), fc.string().map(plain), forged), (cursor) => {
    let position;
    try {
      position = read(cursor);
    } catch (error) {
      return error.code === 'INVALID_CURSOR';
    }
    return !position[0]?.includes('\0') && /^-?[\d.]+$/.test(position[1]);
  });
  await fc.assert(property, { seed: 4, numRuns: 3000 });
});
