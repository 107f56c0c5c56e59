import { messageOf } from '#wording';
import { SaxesParser } from 'saxes';
import type { StoredFile, ZipPart } from '../../host.js';
import { checkUnpackedSize } from '../unpack-limit.js';

/** Names come without their namespace prefix. */
export interface XmlHandler {
  open(name: string, attributes: Record<string, string | undefined>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const MAX_UNPACKED_BYTES = 4 * 1024 ** 3;
/** A spreadsheet's cell holds 32,767 characters. The parser keeps a text in memory until it ends. */
const MAX_TEXT_LENGTH = 8 * 1024 * 1024;
const MAX_DEPTH = 64;
const MAX_PARTS = 20_000;

const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/** The zip archive of XML parts that an .xlsx file is. */
export class Archive {
  private constructor(private readonly parts: Map<string, ZipPart>) {}

  static async open(unzip: StoredFile['unzip'], maxUnpacked: number | undefined): Promise<Archive> {
    const { size, parts } = await unzip(MAX_PARTS).catch(damaged);
    const unpacked = parts.reduce((sum, part) => sum + part.size, 0);
    checkUnpackedSize({ packed: size, unpacked }, maxUnpacked, MAX_UNPACKED_BYTES);
    return new Archive(new Map(parts.map((part) => [part.name.toLowerCase(), part])));
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  /** Pauses after each piece of the part, so that the caller can take what the handler has gathered. */
  async *walk(path: string, handler: XmlHandler): AsyncGenerator<void> {
    const part = this.parts.get(path.toLowerCase()) ?? damaged(`it has no part ${path}`);
    const parser = new SaxesParser({ position: false, xmlns: false } as const);
    const decoder = new TextDecoder();
    let [depth, sinceTag] = [0, 0];
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > MAX_DEPTH) throw new Error(`it is nested more than ${MAX_DEPTH} deep`);
      sinceTag = 0;
      handler.open(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      handler.close?.(localName(name));
    });
    for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => handler.text?.(text));
    try {
      for await (const chunk of part.bytes()) {
        if ((sinceTag += chunk.length) > MAX_TEXT_LENGTH) throw new Error('it has a text of more than 8 MB');
        parser.write(decoder.decode(chunk, { stream: true }));
        yield;
      }
      parser.close();
    } catch (error) {
      damaged(error);
    }
  }

  async read(path: string, handler: XmlHandler): Promise<void> {
    const walk = this.walk(path, handler);
    while (!(await walk.next()).done);
  }
}

function damaged(cause: unknown): never {
  throw new Error(`The workbook is damaged or cut short: ${messageOf(cause)}`, { cause });
}
