import { SaxesParser } from 'saxes';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { messageOf } from '../../../output/wording.js';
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
  private constructor(
    private readonly zip: ZipFile,
    private readonly parts: Map<string, Entry>,
  ) {}

  /** The descriptor stays the caller's to close. */
  static async open(descriptor: number, maxUnpacked: number | undefined): Promise<Archive> {
    const parts = new Map<string, Entry>();
    const zip = await yauzl.fromFdPromise(descriptor, { autoClose: false }).catch(damaged);
    if (zip.entryCount > MAX_PARTS) damaged(`it has more than ${MAX_PARTS} parts`);
    // yauzl fails on a part that is larger than declared, so the declared sizes can be trusted.
    let unpacked = 0;
    for (const entry of await Array.fromAsync(zip.eachEntry()).catch(damaged)) {
      parts.set(entry.fileName.toLowerCase(), entry);
      unpacked += entry.uncompressedSize;
    }
    checkUnpackedSize({ packed: zip.fileSize, unpacked }, maxUnpacked, MAX_UNPACKED_BYTES);
    return new Archive(zip, parts);
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  /** Pauses after each piece of the part, so that the caller can take what the handler has gathered. */
  async *walk(path: string, handler: XmlHandler): AsyncGenerator<void> {
    const entry = this.parts.get(path.toLowerCase()) ?? damaged(`it has no part ${path}`);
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
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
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
