import type { Scratch } from '#importer';
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The file is unlinked as soon as it is open, so not even a killed process leaves it behind. */
export class TemporaryFile implements Scratch {
  readonly descriptor: number;

  constructor() {
    const path = join(tmpdir(), `ordna-import-${randomUUID()}`);
    this.descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
  }

  append(data: string | Uint8Array): void {
    try {
      writeFileSync(this.descriptor, data);
    } catch (cause) {
      throw new Error(`Cannot write to ${tmpdir()} (${String(cause)}). Set TMPDIR to a folder with room.`, {
        cause,
      });
    }
  }

  read(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, length, position));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
