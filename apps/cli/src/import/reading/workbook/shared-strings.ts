import { LRUCache } from 'lru-cache';
import { TemporaryFile } from '../../temporary-file.js';
import type { Archive } from './archive.js';
import { CellText } from './cell-text.js';

const OFFSET_BYTES = 8;
const CACHED_CHARACTERS = 4 * 1024 * 1024;

/** The texts that a workbook's cells refer to by number. There can be millions, so they are kept on disk. */
export class SharedStrings {
  private readonly texts = new TemporaryFile();
  /** Where each text starts, and where the last ends. */
  private readonly offsets = new TemporaryFile();
  private readonly recent = new LRUCache<number, string>({
    max: 30_000,
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (text) => text.length + 1,
  });
  private count = 0;

  async load(archive: Archive, path: string): Promise<void> {
    const item = new CellText();
    const finished: string[] = [];
    let end = 0;
    this.offsets.append(Buffer.alloc(OFFSET_BYTES));
    const walk = archive.walk(path, {
      open: (name) => item.open(name),
      text: (text) => item.add(text),
      close: (name) => (name === 'si' ? void finished.push(item.take()) : item.close(name)),
    });
    while (!(await walk.next()).done) {
      const ends = Float64Array.from(finished, (text) => (end += Buffer.byteLength(text)));
      this.offsets.append(new Uint8Array(ends.buffer));
      this.count += finished.length;
      this.texts.append(finished.splice(0).join(''));
    }
  }

  get(index: number): string {
    let text = this.recent.get(index);
    if (text !== undefined) return text;
    if (!(index >= 0 && index < this.count)) throw new Error(`a cell refers to the missing text ${index}`);
    const bounds = this.offsets.read(index * OFFSET_BYTES, 2 * OFFSET_BYTES);
    const [start, end] = [bounds.readDoubleLE(0), bounds.readDoubleLE(OFFSET_BYTES)];
    text = this.texts.read(start, end - start).toString();
    this.recent.set(index, text);
    return text;
  }

  close(): void {
    this.texts.close();
    this.offsets.close();
  }
}
