import { chunksOf, DamagedFile, type Host, type StoredFile } from '#importer';
import { messageOf } from '#wording';
import { closeSync, createReadStream, existsSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { explainFileError } from '../files/file-error.js';
import { readText } from '../files/read-text.js';
import { TemporaryFile } from './temporary-file.js';

const LAYOUTS = new URL('../../../../libs/importer/src/layouts/declarations/', import.meta.url);

/** Keeps an import's data on disk, so that its memory does not grow with the file. */
export const diskHost: Host = {
  newScratch: () => new TemporaryFile(),
  async *gunzip(packed) {
    try {
      // A failure of either stream surfaces in the iteration, so the callback has nothing to do.
      yield* pipeline(Readable.from(packed), createGunzip({ chunkSize: 64 * 1024 }), () => {});
    } catch (cause) {
      if (!String((cause as NodeJS.ErrnoException).code).startsWith('Z_')) throw cause;
      throw new DamagedFile(messageOf(cause), { cause });
    }
  },
  layouts() {
    const files = readdirSync(LAYOUTS).filter((file) => file.endsWith('.yaml'));
    return new Map(
      files.map((file) => [basename(file, '.yaml'), readFileSync(new URL(file, LAYOUTS), 'utf8')]),
    );
  },
  ownLayout: async (path) => (existsSync(path) ? readText(path) : undefined),
  // Loaded on demand, since the package's 75 languages are slow to load.
  countries: () => createRequire(import.meta.url)('i18n-iso-countries') as ReturnType<Host['countries']>,
};

/** `path` may be `-` or a pipe, whose bytes are then copied to a temporary file. */
export const storedAt = (path: string): Promise<StoredFile> => store(path).catch(explainFileError(path));

async function store(path: string): Promise<StoredFile> {
  if (path !== '-' && (await stat(path)).isFile()) {
    const descriptor = openSync(path, 'r');
    return {
      bytes: () => createReadStream(path),
      unzip: unzipperOf(descriptor),
      close: () => closeSync(descriptor),
    };
  }
  const copy = new TemporaryFile();
  for await (const chunk of path === '-' ? process.stdin : createReadStream(path))
    copy.append(chunk as Buffer);
  return {
    bytes: () => Readable.from(chunksOf(copy)),
    unzip: unzipperOf(copy.descriptor),
    close: () => copy.close(),
  };
}

function unzipperOf(descriptor: number): StoredFile['unzip'] {
  return async (maxParts) => {
    const { default: yauzl } = await import('yauzl');
    const zip = await yauzl.fromFdPromise(descriptor, { autoClose: false });
    if (zip.entryCount > maxParts) throw new Error(`it has more than ${maxParts} parts`);
    const parts = await Array.fromAsync(zip.eachEntry(), (entry) => ({
      name: entry.fileName,
      size: entry.uncompressedSize,
      async *bytes() {
        yield* (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>;
      },
    }));
    return { size: zip.fileSize, parts };
  };
}
