import { quote } from '#wording';
import iconv from 'iconv-lite';
import type { Findings } from '../findings.js';
import { chooseCodePage, WESTERN, type ForeignText } from './code-page.js';
import { firstBytes, type Input } from './input.js';
import { decodeChunks, splitLines, withoutLineEnd, type Text } from './lines.js';

/** Decodes one line, which is given as a string with one character per byte. */
type LineDecoder = (bytes: string) => string;

const HIGH_BYTE = /[\x80-\xff]/;
const UTF8_SEQUENCE_OR_BYTE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const SAMPLE_LINES = 2000;
const WIDE_MARKS = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };

const bufferOf = (bytes: string) => Buffer.from(bytes, 'latin1');
const utf8: LineDecoder = (bytes) => bufferOf(bytes).toString();

const lenient = new TextDecoder('utf-8', { ignoreBOM: true });

/** A faulty byte decodes as U+FFFD, and only a U+FFFD that was really there encodes back to the same bytes. */
function isUtf8(bytes: Buffer): boolean {
  const text = lenient.decode(bytes);
  return !text.includes('\ufffd') || bytes.equals(Buffer.from(text));
}

/** Settles the encoding from the whole file, since its only accent may be on the last line. */
export async function decodeInput(
  input: Input,
  asked: string | undefined,
  findings: Findings,
): Promise<{ encoding: string; text: Text }> {
  if (asked !== undefined && !iconv.encodingExists(asked)) {
    throw new Error(`--encoding: ${quote(asked)} is unknown. Examples: utf-8, windows-1250, shift_jis.`);
  }
  const streamed = (encoding: string) => ({ encoding, text: () => decodeChunks(input.bytes(), encoding) });
  const start = await firstBytes(input);
  const wide = wideEncodingOf(start) ?? (asked && /^(utf-?(16|32)|ucs)/i.test(asked) ? asked : undefined);
  if (wide) return streamed(wide);

  const named = start.toString('hex').startsWith('efbbbf') ? undefined : asked;
  if ((named === undefined || /^utf-?8$/i.test(named)) && (await isAllUtf8(input))) return streamed('utf-8');
  const byteLines = () => splitLines(decodeChunks(input.bytes(), 'binary'));
  const [encoding, decode] = named ? [named, strictDecoder(named)] : await detect(byteLines(), findings);
  return { encoding, text: () => decodeLines(byteLines(), decode) };
}

async function isAllUtf8(input: Input): Promise<boolean> {
  let open: Buffer = Buffer.alloc(0);
  for await (const chunk of input.bytes()) {
    const bytes = open.length > 0 ? Buffer.concat([open, chunk]) : chunk;
    // The last character may go on in the next chunk.
    let end = bytes.length;
    while (end > Math.max(0, bytes.length - 4) && bytes[end - 1]! >= 0x80 && bytes[--end]! < 0xc0);
    if (!isUtf8(bytes.subarray(0, end))) return false;
    open = bytes.subarray(end);
  }
  return isUtf8(open);
}

function wideEncodingOf(start: Buffer): string | undefined {
  const hex = start.toString('hex');
  const marked = Object.entries(WIDE_MARKS).find(([mark]) => hex.startsWith(mark));
  if (marked) return marked[1];
  const zerosAt = (parity: number) => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) <= start.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function detect(
  byteLines: AsyncIterable<string[]>,
  findings: Findings,
): Promise<[string, LineDecoder]> {
  let foreign: ForeignText | undefined;
  let hasUtf8 = false;
  let line = 0;
  for await (const batch of byteLines) {
    for (const bytes of batch) {
      line++;
      if (!HIGH_BYTE.test(bytes)) continue;
      if (isUtf8(bufferOf(bytes))) hasUtf8 = true;
      else if ((foreign ??= { line, samples: [] }).samples.length < SAMPLE_LINES)
        foreign.samples.push(withoutLineEnd(bytes));
    }
  }
  if (!foreign) return ['utf-8', utf8];

  // Legacy bytes seldom form valid UTF-8 by chance, so many valid sequences mean UTF-8 with a few stray bytes.
  const parts = foreign.samples.flatMap((sample) => sample.match(UTF8_SEQUENCE_OR_BYTE) ?? []);
  const isMostlyUtf8 = parts.filter((part) => part.length > 1).length * 2 >= parts.length;
  if (isMostlyUtf8) {
    const { line: first, samples } = foreign;
    const text = quote(mixedDecoder(samples[0]!));
    findings.warn('ENCODING_MIXED', `Line ${first} mixes UTF-8 with ${WESTERN}, and is read as ${text}.`);
  }
  const encoding = isMostlyUtf8 ? WESTERN : chooseCodePage(foreign, findings);
  const isMixed = encoding === WESTERN && (hasUtf8 || isMostlyUtf8);
  return isMixed ? [`utf-8 and ${WESTERN}`, mixedDecoder] : [encoding, strictDecoder(encoding)];
}

/** For a UTF-8 file that was also edited in a Windows program. */
const mixedDecoder: LineDecoder = (bytes) =>
  bytes.replace(UTF8_SEQUENCE_OR_BYTE, (part) =>
    isUtf8(bufferOf(part)) ? utf8(part) : iconv.decode(bufferOf(part), WESTERN),
  );

function strictDecoder(encoding: string): LineDecoder {
  return (bytes) => {
    const text = iconv.decode(bufferOf(bytes), encoding);
    if (!text.includes('\ufffd') || bytes.includes('\xef\xbf\xbd')) return text;
    throw new Error(
      `The line ${quote(withoutLineEnd(text))} is not valid ${encoding}. Name the file's own with --encoding.`,
    );
  };
}

async function* decodeLines(batches: AsyncIterable<string[]>, decode: LineDecoder): AsyncGenerator<string> {
  for await (const batch of batches)
    yield batch.map((line) => (HIGH_BYTE.test(line) ? decode(line) : line)).join('');
}
