import type * as Countries from 'i18n-iso-countries';

/** What the importer needs from the place where it runs: a disk for the command line, memory in a browser. */
export interface Host {
  /** Room for data that should not be held as objects. */
  newScratch: () => Scratch;
  /** Throws a `DamagedFile` if the bytes are not whole gzip. */
  gunzip(packed: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
  /** The YAML of each built-in layout, by its name. */
  layouts(): ReadonlyMap<string, string>;
  /** The user's own layout of that name, if there is one. */
  ownLayout(name: string): Promise<string | undefined>;
  /** The package, with all of its languages. */
  countries: () => typeof Countries;
}

export interface Scratch {
  append(data: string | Uint8Array): void;
  /** Gives fewer bytes at the end. */
  read(position: number, length: number): Buffer;
  close(): void;
}

/** The file to import, as it is stored. */
export interface StoredFile {
  /** Each call reads from the start. */
  bytes(): AsyncIterable<Buffer>;
  /** Reads it as a zip archive. A part never gives more bytes than its `size`. */
  unzip: (maxParts: number) => Promise<{ size: number; parts: ZipPart[] }>;
  close(): void;
}

export interface ZipPart {
  name: string;
  size: number;
  bytes(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export class DamagedFile extends Error {}

const CHUNK_BYTES = 32 * 1024;

export function* chunksOf(scratch: Scratch): Generator<Buffer> {
  for (let position = 0; ;) {
    const chunk = scratch.read(position, CHUNK_BYTES);
    if (chunk.length === 0) return;
    position += chunk.length;
    yield chunk;
  }
}
