const UUID_TYPE = 2950;
const UUID_BYTES = 16;
const UUID_CHARACTERS = 36;
const HYPHEN = '-'.charCodeAt(0);

/** The value of a hexadecimal digit in either case, from its character code. */
const digitOf = (code: number) => (code & 15) + 9 * (code >> 6);

/** A `uuid[]` in PostgreSQL's binary form: a header, then each member after its length. */
export function binaryUuids(ids: readonly string[]): Buffer {
  const [dimensions, hasNulls, firstIndex] = [1, 0, 1];
  const header = [dimensions, hasNulls, UUID_TYPE, ids.length, firstIndex];
  const bytes = Buffer.alloc(header.length * 4 + ids.length * (4 + UUID_BYTES));
  let end = 0;
  for (const value of header) end = bytes.writeInt32BE(value, end);
  for (const id of ids) {
    if (id.length !== UUID_CHARACTERS) throw new Error('A list of ids holds something that is no UUID');
    end = bytes.writeInt32BE(UUID_BYTES, end);
    for (let at = 0; at < UUID_CHARACTERS; at += 2) {
      if (id.charCodeAt(at) === HYPHEN) at++;
      bytes[end++] = (digitOf(id.charCodeAt(at)) << 4) | digitOf(id.charCodeAt(at + 1));
    }
  }
  return bytes;
}
