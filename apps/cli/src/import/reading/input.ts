import { closeSync, createReadStream, openSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { explainFileError } from '../../files/file-error.js';
import { messageOf } from '../../output/wording.js';
import { TemporaryFile } from '../temporary-file.js';
import { checkUnpackedSize } from './unpack-limit.js';

/** Bytes that can be read more than once, unpacked if they were gzipped. */
export interface Input {
  bytes(): AsyncIterable<Buffer>;
  /** The file descriptor of a zip archive, which needs random access. */
  zipDescriptor?: number;
  close(): void;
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

/** `path` may be `-` or a pipe, whose bytes are then copied to a temporary file. */
export async function openInput(path: string, maxUnpacked: number | undefined): Promise<Input> {
  const { descriptor, ...stored } = await store(path).catch(explainFileError(path));
  const signatureOf = async (input: Input) => (await firstBytes(input)).toString('hex');
  try {
    const outer = await signatureOf(stored);
    if (outer.startsWith(ZIP)) return { ...stored, zipDescriptor: descriptor };
    const isPacked = outer.startsWith(GZIP);
    const input = isPacked ? { ...stored, bytes: () => gunzip(stored.bytes(), maxUnpacked) } : stored;
    const inner = await signatureOf(input);
    if (inner.startsWith(ZIP))
      throw new Error('The file is a gzipped workbook or zip archive. Unpack it first.');
    const other = OTHER_FORMATS.find(([start]) => inner.startsWith(start));
    if (other) throw new Error(`The file is ${other[1]}`);
    return input;
  } catch (error) {
    stored.close();
    throw error;
  }
}

export async function firstBytes(input: Input): Promise<Buffer> {
  for await (const chunk of input.bytes()) return chunk.subarray(0, 1024);
  return Buffer.alloc(0);
}

async function store(path: string): Promise<Input & { descriptor: number }> {
  if (path !== '-' && (await stat(path)).isFile()) {
    const descriptor = openSync(path, 'r');
    return { descriptor, bytes: () => createReadStream(path), close: () => closeSync(descriptor) };
  }
  const copy = new TemporaryFile();
  for await (const chunk of path === '-' ? process.stdin : createReadStream(path))
    copy.append(chunk as Buffer);
  return {
    descriptor: copy.descriptor,
    bytes: () => Readable.from(copy.chunks()),
    close: () => copy.close(),
  };
}

async function* gunzip(
  packed: AsyncIterable<Buffer>,
  maxUnpacked: number | undefined,
): AsyncGenerator<Buffer> {
  const unpacker = createGunzip({ chunkSize: 64 * 1024 });
  let unpacked = 0;
  try {
    // A failure of either stream surfaces in the iteration, so the callback has nothing to do.
    for await (const chunk of pipeline(Readable.from(packed), unpacker, () => {}) as AsyncIterable<Buffer>) {
      checkUnpackedSize({ packed: unpacker.bytesWritten, unpacked: (unpacked += chunk.length) }, maxUnpacked);
      yield chunk;
    }
  } catch (cause) {
    if (!String((cause as NodeJS.ErrnoException).code).startsWith('Z_')) throw cause;
    throw new Error(`The gzip file is damaged or cut short: ${messageOf(cause)}`, { cause });
  }
}
