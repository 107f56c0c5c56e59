import * as fc from 'fast-check';
import { binaryUuids } from './binary-uuids.js';

it('writes the header, and each id after its length', () => {
  const ids = fc.array(
    fc.oneof(
      fc.uuid(),
      fc.uuid().map((id) => id.toUpperCase()),
    ),
  );
  const property = fc.property(ids, (list) => {
    const header = `00000001 00000000 00000b86 ${list.length.toString(16).padStart(8, '0')} 00000001`;
    const expected = header + list.map((id) => `00000010${id}`).join('');
    expect(binaryUuids(list).toString('hex')).toBe(expected.replaceAll(/[ -]/g, '').toLowerCase());
  });
  fc.assert(property, { seed: 1 });
});

it('refuses a member that would shift the others', () => {
  expect(() => binaryUuids(['1234'])).toThrow('no UUID');
});
