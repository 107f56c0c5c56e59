// The parts of a host that need no disk.
import { messageOf } from '#wording';
import { unzipSync } from 'fflate';
import { DamagedFile, type Scratch, type StoredFile, type ZipPart } from './host.js';

const CHUNK_BYTES = 64 * 1024;

export class MemoryScratch implements Scratch {
  private bytes = new Uint8Array();
  private length = 0;

  append(data: string | Uint8Array): void {
    const added = typeof data === 'string' ? new TextEncoder().encode(data) : data;
    if (this.length + added.length > this.bytes.length) {
      const larger = new Uint8Array(Math.ceil((this.length + added.length) * 1.25));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(added, this.length);
    this.length += added.length;
  }

  read(position: number, length: number): Buffer {
    return Buffer.from(this.bytes.subarray(position, Math.min(this.length, position + length)));
  }

  close(): void {
    this.bytes = new Uint8Array();
  }
}

export function storedBlob(blob: Blob): StoredFile {
  return {
    async *bytes() {
      for (let at = 0; at < blob.size; at += CHUNK_BYTES)
        yield Buffer.from(await blob.slice(at, at + CHUNK_BYTES).arrayBuffer());
    },
    async unzip(maxParts) {
      const archive = new Uint8Array(await blob.arrayBuffer());
      const parts: ZipPart[] = [];
      unzipSync(archive, {
        filter({ name, originalSize: size }) {
          if (parts.push({ name, size, bytes: () => unpack(archive, name) }) > maxParts)
            throw new Error(`it has more than ${maxParts} parts`);
          return false;
        },
      });
      return { size: blob.size, parts };
    },
    close() {},
  };
}

function* unpack(archive: Uint8Array, wanted: string): Generator<Uint8Array> {
  const [part] = Object.values(unzipSync(archive, { filter: ({ name }) => name === wanted }));
  for (let at = 0; at < part!.length; at += CHUNK_BYTES) yield part!.subarray(at, at + CHUNK_BYTES);
}

/** Unlike fflate, the platform's own stream tests the checksum. */
export async function* gunzipStream(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const chunks = packed[Symbol.asyncIterator]();
  const source = new ReadableStream<Uint8Array<ArrayBuffer>>({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(new Uint8Array(next.value));
    },
  });
  const reader = source.pipeThrough<Uint8Array>(new DecompressionStream('gzip')).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read())
      yield Buffer.from(next.value);
  } catch (cause) {
    throw new DamagedFile(messageOf(cause), { cause });
  } finally {
    await reader.cancel().catch(() => {});
  }
}
