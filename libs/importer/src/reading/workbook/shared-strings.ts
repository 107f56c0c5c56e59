import { LRUCache } from 'lru-cache';
import type { Scratch } from '../../host.js';
import type { Archive } from './archive.js';
import { CellText } from './cell-text.js';

const TEXTS_PER_PAGE = 64;
const CACHED_BYTES = 8 * 1024 * 1024;
const MAX_TEXTS = 50_000_000;
const MAX_PAGE_LENGTH = 16 * 1024 * 1024;

/** The texts that a workbook's cells refer to by number. There can be millions, so they are kept as bytes. */
export class SharedStrings {
  /** Where each page starts in the file, and where the last ends. A page is a JSON array. */
  private readonly bounds = [0];
  private readonly recent = new LRUCache<number, string[]>({ max: 4000, maxSize: CACHED_BYTES });

  constructor(private readonly file: Scratch) {}

  async load(archive: Archive, path: string): Promise<void> {
    const item = new CellText();
    let [page, length] = [[] as string[], 0];
    await archive.read(path, {
      open: (name) => item.open(name),
      text: (text) => item.add(text),
      close: (name) => {
        if (name !== 'si') return item.close(name);
        page.push(item.take());
        if ((length += page.at(-1)!.length) > MAX_PAGE_LENGTH)
          throw new Error("its texts are longer than a cell's can be");
        if (page.length < TEXTS_PER_PAGE) return;
        this.store(page);
        [page, length] = [[], 0];
      },
    });
    this.store(page);
  }

  get(index: number): string {
    const text = this.pageAt(Math.floor(index / TEXTS_PER_PAGE))?.[index % TEXTS_PER_PAGE];
    if (text === undefined) throw new Error(`a cell refers to the missing text ${index}`);
    return text;
  }

  close(): void {
    this.file.close();
  }

  private store(page: string[]): void {
    if (this.bounds.length * TEXTS_PER_PAGE > MAX_TEXTS) throw new Error('it has more than 50 million texts');
    const bytes = Buffer.from(JSON.stringify(page));
    this.file.append(bytes);
    this.bounds.push(this.bounds.at(-1)! + bytes.length);
  }

  private pageAt(at: number): string[] | undefined {
    const [start, end] = [this.bounds[at], this.bounds[at + 1]];
    if (start === undefined || end === undefined) return undefined;
    let page = this.recent.get(at);
    if (!page) {
      page = JSON.parse(this.file.read(start, end - start).toString()) as string[];
      this.recent.set(at, page, { size: end - start });
    }
    return page;
  }
}
