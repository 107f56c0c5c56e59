import iconv from 'iconv-lite';

/** Each call reads the file's text again from the start. */
export type Text = () => AsyncIterable<string>;

const WHOLE_LINE = /[^\r\n]*(?:\r\n|\n|\r(?!$))/gy;
const MAX_LINE_LENGTH = 64 * 1024 * 1024;

export async function* decodeChunks(
  bytes: AsyncIterable<Buffer> | Iterable<Buffer>,
  encoding: string,
): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of bytes) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** Lines keep their ends. They come in batches, since awaiting each one would cost more than parsing it. */
export async function* splitLines(pieces: AsyncIterable<string>): AsyncGenerator<string[]> {
  let unfinished = '';
  let heldReturn = '';
  for await (const piece of pieces) {
    const text = heldReturn + piece;
    const lines: string[] = text.match(WHOLE_LINE) ?? [];
    const rest = text.slice(lines.reduce((length, line) => length + line.length, 0));
    if (lines.length > 0) {
      lines[0] = unfinished + lines[0];
      unfinished = '';
      yield lines.map(withoutBom);
    }
    // A line feed may follow in the next piece.
    heldReturn = rest.endsWith('\r') ? '\r' : '';
    unfinished += rest.slice(0, rest.length - heldReturn.length);
    if (unfinished.length > MAX_LINE_LENGTH) throw new Error('The file has a line of more than 64 MB');
  }
  if (unfinished + heldReturn !== '') yield [withoutBom(unfinished + heldReturn)];
}

/** Files that were joined end to end have a byte-order mark at the start of each. */
const withoutBom = (line: string) => (line.startsWith('\ufeff') ? line.slice(1) : line);

export function withoutLineEnd(line: string): string {
  const end = line.endsWith('\n') ? line.length - 1 : line.length;
  return line.slice(0, line[end - 1] === '\r' ? end - 1 : end);
}

export async function firstOf<Item>(batches: AsyncIterable<Item[]>, count: number): Promise<Item[]> {
  let first: Item[] = [];
  for await (const batch of batches) {
    first = first.concat(batch);
    if (first.length >= count) break;
  }
  return first.slice(0, count);
}

export async function startOf(text: Text, length: number): Promise<string> {
  let start = '';
  for await (const piece of text()) if ((start += piece).length >= length) break;
  return withoutBom(start);
}

/** Excel names the delimiter in a first line such as `sep=;`. */
export const declaredDelimiterOf = (line: string) => /^"?sep=(.)"?[\s,;|]*$/i.exec(line)?.[1];
