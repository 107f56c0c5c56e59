import type { IndexedValue, SearchDocument } from '../engine.js';
import { AGE_KEYS, ageKeysOf } from './age-keys.js';
import { DICTIONARY, DIGEST, MARKS, REVERSED, termsOf, TOKENS, type Terms } from './layout.js';

const CHARACTERS_PER_BULK = 2 * 1024 * 1024;
const PIECE_CHARACTERS = 32 * 1024;
const TERM_FIELDS = [TOKENS, MARKS, REVERSED, DICTIONARY] as const;

const knownTerms = new WeakMap<IndexedValue, Terms>();

/** Collects text outside the heap, where a large document would not fit. */
class Bytes {
  length = 0;
  private readonly pieces: Buffer[] = [];
  private text = '';

  add(text: string): void {
    this.length += text.length;
    this.text += text;
    if (this.text.length > PIECE_CHARACTERS) this.flush();
  }

  take(): Buffer {
    this.flush();
    this.length = 0;
    return Buffer.concat(this.pieces.splice(0));
  }

  private flush(): void {
    this.pieces.push(Buffer.from(this.text));
    this.text = '';
  }
}

/** The bodies of the bulk requests that write the documents. Only a single document makes a large one. */
export function* bulkBodiesOf(
  documents: readonly SearchDocument[],
  version: number,
  mapped: ReadonlySet<string>,
): Generator<Buffer> {
  const body = new Bytes();
  for (const document of documents) {
    // A deleted document's version is forgotten after a minute, so a tombstone is indexed like any other.
    body.add(
      `{"index":{"_id":${JSON.stringify(document.id)},"version":${version},"version_type":"external_gte"}}\n`,
    );
    addDocument(body, document, mapped);
    if (body.length > CHARACTERS_PER_BULK) yield body.take();
  }
  if (body.length > 0) yield body.take();
}

/** It gets only the `mapped` fields, of which an index from an earlier release has fewer. */
function addDocument(
  body: Bytes,
  { id, digest, values, attributes }: SearchDocument,
  mapped: ReadonlySet<string>,
): void {
  if (digest === null) return body.add('{}\n');
  // A current index is left to refuse an attribute that it lacks, which would be a fault.
  const held = mapped.has(DICTIONARY)
    ? attributes
    : Object.fromEntries(Object.entries(attributes).filter(([name]) => mapped.has(name)));
  body.add(JSON.stringify(held).slice(0, -1));
  if (mapped.has(AGE_KEYS[0]))
    ageKeysOf(attributes.created_at as string, id).forEach((key, at) =>
      body.add(`,"${AGE_KEYS[at]}":${key}`),
    );
  body.add(`,"${DIGEST}":"${digest}`);
  // The terms of a large document are made anew for each field, so that they are never in the heap all at once.
  const isLarge = values.reduce((size, { tokens }) => size + tokens.length, 0) > CHARACTERS_PER_BULK / 8;
  const terms = isLarge ? undefined : values.map(rememberedTermsOf);
  // Tokens hold no character that JSON escapes.
  for (const field of TERM_FIELDS) {
    if (!mapped.has(field)) continue;
    body.add(`","${field}":"`);
    values.forEach((value, at) => body.add((terms?.[at] ?? termsOf(value))[field]));
  }
  body.add('"}\n');
}

function rememberedTermsOf(value: IndexedValue): Terms {
  if (!value.recurs) return termsOf(value);
  let terms = knownTerms.get(value);
  if (!terms) knownTerms.set(value, (terms = termsOf(value)));
  return terms;
}
