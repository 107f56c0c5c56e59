const [SPACE, QUOTE, BACKSLASH, COMMA, COLON] = Buffer.from(' "\\,:');
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');

/** A range of a valid JSON text, parsed lazily. A large answer parsed whole would take too much memory. */
export class JsonSlice {
  static readonly NULL = new JsonSlice(Buffer.from('null'));
  private members?: Map<string, JsonSlice>;

  constructor(
    private readonly bytes: Buffer,
    private readonly start = 0,
    private readonly end = bytes.length,
  ) {}

  /** Without the spaces that PostgreSQL prints after commas and colons. */
  get text(): string {
    const { bytes, start, end } = this;
    if (bytes[start] !== OPEN_ARRAY && bytes[start] !== OPEN_OBJECT)
      return bytes.toString('utf8', start, end);
    const compact = Buffer.allocUnsafe(end - start);
    let length = 0;
    for (let at = start, stringEnd = start; at < end; at++) {
      if (at > stringEnd && bytes[at] === QUOTE) stringEnd = closingQuote(bytes, at);
      if (at < stringEnd || bytes[at] !== SPACE) compact[length++] = bytes[at]!;
    }
    return compact.toString('utf8', 0, length);
  }

  /** A missing path gives JSON null. */
  at(path: readonly string[]): JsonSlice {
    return path.reduce<JsonSlice>((slice, key) => slice.member(key), this);
  }

  *elements(): Generator<JsonSlice> {
    if (this.bytes[this.start] === OPEN_ARRAY) yield* this.parts();
  }

  private member(key: string): JsonSlice {
    if (!this.members && this.bytes[this.start] === OPEN_OBJECT) {
      this.members = new Map();
      const parts = this.parts();
      for (const name of parts)
        this.members.set(JSON.parse(name.text) as string, parts.next().value as JsonSlice);
    }
    return this.members?.get(key) ?? JsonSlice.NULL;
  }

  /** The elements of an array, or the keys and values of an object in turn. */
  private *parts(): Generator<JsonSlice> {
    const { bytes, end } = this;
    for (let at = this.start + 1; at < end - 1; at++) {
      if (bytes[at] === SPACE || bytes[at] === COMMA || bytes[at] === COLON) continue;
      const start = at;
      at = endOfValue(bytes, start);
      yield new JsonSlice(bytes, start, at);
    }
  }
}

/** The offset just past a value, which must be inside an array or an object. */
function endOfValue(bytes: Buffer, start: number): number {
  let depth = 0;
  for (let at = start; ; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) at = closingQuote(bytes, at);
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    if (depth < 0 || (depth === 0 && (byte === COMMA || byte === COLON || byte === SPACE))) return at;
  }
}

function closingQuote(bytes: Buffer, opening: number): number {
  let at = opening + 1;
  while (bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at;
}
