/**
 * Values that SQL cannot compute, such as encrypted cursors, are left in the answer as markers: START, the index of a
 * `Filler`, a colon, the content, END. JSON never holds these two control characters unescaped.
 */
export const MARKER_START = '\u0001';
export const MARKER_END = '\u0002';

/** Turns a marker's content into JSON, a part at a time. */
export type Filler = (content: string) => Iterable<string>;

const CHUNK_CHARACTERS = 64 * 1024;

/** Replaces each marker with its JSON. Returns undefined as soon as the result exceeds `allowedBytes`. */
export function fillMarkers(
  answer: Buffer,
  fillers: readonly Filler[],
  allowedBytes: number,
): Buffer | undefined {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for (const chunk of filledChunks(answer, fillers)) {
    bytes += chunk.length;
    if (bytes > allowedBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function* filledChunks(answer: Buffer, fillers: readonly Filler[]): Generator<Buffer> {
  let copiedTo = 0;
  for (let start = answer.indexOf(MARKER_START); start >= 0; start = answer.indexOf(MARKER_START, copiedTo)) {
    yield answer.subarray(copiedTo, start);
    const [colon, end] = [answer.indexOf(':', start), answer.indexOf(MARKER_END, start)];
    const filler = fillers[Number(answer.toString('utf8', start + 1, colon))]!;
    let text = '';
    for (const part of filler(answer.toString('utf8', colon + 1, end))) {
      text += part;
      if (text.length < CHUNK_CHARACTERS) continue;
      yield Buffer.from(text);
      text = '';
    }
    yield Buffer.from(text);
    copiedTo = end + 1;
  }
  yield answer.subarray(copiedTo);
}
