/**
 * What PostgreSQL cannot finish is left in the answer between two control characters, which JSON never
 * holds unescaped: START, the number of a `Filler`, a colon, the content, END.
 */
export const MARKER_START = '\u0001';
export const MARKER_END = '\u0002';

/** Turns a marker's content into JSON, a part at a time. */
export type Filler = (content: string) => Iterable<string>;

const CHUNK_CHARACTERS = 64 * 1024;

/** Gives nothing, and stops early, if the result would pass `allowedBytes`. */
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
