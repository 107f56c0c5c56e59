import { DamagedFile, type Host, type StoredFile } from '../host.js';
import { checkUnpackedSize } from './unpack-limit.js';

/** Bytes that can be read more than once, unpacked if they were gzipped. */
export interface Input {
  bytes(): AsyncIterable<Buffer>;
  /** Set for a zip archive. */
  unzip?: StoredFile['unzip'];
}

const GZIP = '1f8b';
const ZIP = '504b0304';
const AS_CSV = 'Save or unpack it as CSV, and import that.';
const OTHER_FORMATS: [signature: string, problem: string][] = [
  ['d0cf11e0', 'an old Excel workbook (.xls), or one with a password. Save it as .xlsx without a password.'],
  ['255044462d', `a PDF document. ${AS_CSV}`],
  ['fd377a585a', `an xz archive. ${AS_CSV}`],
  ['28b52ffd', `a Zstandard archive. ${AS_CSV}`],
];

export async function openInput(
  stored: StoredFile,
  host: Host,
  maxUnpacked: number | undefined,
): Promise<Input> {
  const signatureOf = async (input: Input) => (await firstBytes(input)).toString('hex');
  const outer = await signatureOf(stored);
  if (outer.startsWith(ZIP)) return stored;
  const isPacked = outer.startsWith(GZIP);
  const input = { bytes: () => (isPacked ? gunzip(stored, host, maxUnpacked) : stored.bytes()) };
  const inner = await signatureOf(input);
  if (inner.startsWith(ZIP))
    throw new Error('The file is a gzipped workbook or zip archive. Unpack it first.');
  const other = OTHER_FORMATS.find(([start]) => inner.startsWith(start));
  if (other) throw new Error(`The file is ${other[1]}`);
  return input;
}

export async function firstBytes(input: Input): Promise<Buffer> {
  for await (const chunk of input.bytes()) return chunk.subarray(0, 1024);
  return Buffer.alloc(0);
}

async function* gunzip(
  stored: StoredFile,
  host: Host,
  maxUnpacked: number | undefined,
): AsyncGenerator<Buffer> {
  const sizes = { packed: 0, unpacked: 0 };
  async function* measured() {
    for await (const chunk of stored.bytes()) {
      sizes.packed += chunk.length;
      yield chunk;
    }
  }
  try {
    for await (const chunk of host.gunzip(measured())) {
      sizes.unpacked += chunk.length;
      checkUnpackedSize(sizes, maxUnpacked);
      yield chunk;
    }
  } catch (cause) {
    if (!(cause instanceof DamagedFile)) throw cause;
    throw new Error(`The gzip file is damaged or cut short: ${cause.message}`, { cause });
  }
}
