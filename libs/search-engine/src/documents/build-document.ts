import type { SearchKind, SearchSource } from '#graph-model';
import { formsOf, tokenizeValue } from '#phrase';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';
import type { IndexedValue, SearchDocument } from '../engine.js';
import { findSource, type Generation } from '../generation.js';
import { MAX_DOCUMENT_BYTES, type NodeContent } from './load-contents.js';

interface SizedValue extends IndexedValue {
  /** The size that counts towards `MAX_DOCUMENT_BYTES`. */
  bytes: number;
}

interface SourcedText {
  source: SearchSource;
  text: string;
}

type Tokenizer = (text: string) => SizedValue | undefined;

/** An engine's overhead for each token, on top of its text. */
const BYTES_PER_TOKEN = 2;
const MAX_PLAIN_KEY_LENGTH = 200;

const recurring = new LRUCache<string, SizedValue>({ max: 20_000 });

/**
 * Makes a tombstone for each node that does not exist. With `onFailure`, a document that cannot be built
 * is reported there and left out.
 */
export function buildDocuments(
  generation: Generation,
  contents: readonly NodeContent[],
  onFailure?: (id: string, error: unknown) => void,
): SearchDocument[] {
  const tokenizers = new Map<SearchSource, Tokenizer>();
  const tokenizerOf = (source: SearchSource) => {
    let tokenize = tokenizers.get(source);
    if (!tokenize) tokenizers.set(source, (tokenize = tokenizerFor(findSource(generation, source))));
    return tokenize;
  };
  return contents.flatMap((content) => {
    try {
      return buildDocument(content, tokenizerOf);
    } catch (error) {
      if (!onFailure) throw error;
      onFailure(content.id, error);
      return [];
    }
  });
}

function buildDocument(
  { id, attributes, texts }: NodeContent,
  tokenizerOf: (source: SearchSource) => Tokenizer,
): SearchDocument {
  if (!attributes || !texts) return { id, digest: null, values: [], attributes: {} };
  const sourced = () => [...texts].flatMap(([source, own]) => own.map((text) => ({ source, text })));
  const asGiven = valuesThatFit(texts, tokenizerOf);
  // If there is no room for all, the longest texts are left out, and the same ones every time.
  const { values } = asGiven.isWhole
    ? asGiven
    : valuesThatFit(
        sourced()
          .sort(shortestFirst)
          .map(({ source, text }) => [source, [text]]),
        tokenizerOf,
      );
  const content = `${JSON.stringify(attributes)}\n${[...values.keys()].sort().join('\n')}`;
  return {
    id,
    digest: hash('sha256', content, 'base64url').slice(0, 22),
    values: [...values.values()],
    attributes,
  };
}

const shortestFirst = ({ text: left }: SourcedText, { text: right }: SourcedText) =>
  left.length - right.length || +(left > right) - +(left < right);

function valuesThatFit(
  texts: Iterable<[SearchSource, string[]]>,
  tokenizerOf: (source: SearchSource) => Tokenizer,
) {
  const values = new Map<string, IndexedValue>();
  let bytes = 0;
  for (const [source, own] of texts) {
    const tokenize = tokenizerOf(source);
    for (const text of own) {
      const value = tokenize(text);
      if (!value || values.has(value.key)) continue;
      bytes += value.bytes;
      if (bytes > MAX_DOCUMENT_BYTES) return { values, isWhole: false };
      values.set(value.key, value);
    }
  }
  return { values, isWhole: true };
}

/** Values that have come twice in one portion, as product names do, are remembered for later ones. */
function tokenizerFor(stored: { tag: number; kind: SearchKind } | undefined): Tokenizer {
  if (!stored) return () => undefined;
  const known = new Map<string, SizedValue>();
  const prefix = `${stored.tag} ${stored.kind} `;
  return (text) => {
    let value = known.get(text);
    const isShort = text.length <= MAX_PLAIN_KEY_LENGTH;
    if (!value) known.set(text, (value = (isShort && recurring.get(prefix + text)) || valueOf(text, stored)));
    else if (isShort && !value.recurs) recurring.set(prefix + text, Object.assign(value, { recurs: true }));
    return value.tokens ? value : undefined;
  };
}

const listed = (forms: { text: string }[]) =>
  forms.length === 0 ? '' : [...new Set(forms.map(({ text }) => text))].join(' ');

function valueOf(text: string, { tag, kind }: { tag: number; kind: SearchKind }): SizedValue {
  const tokenized = tokenizeValue(text, kind);
  const { tokens: list, joined } = tokenized;
  const tokens = list.join(' ');
  const forms = formsOf(text, tokenized);
  const [spellings, runs] = [listed(forms.spellings), listed(forms.runs)];
  const content = spellings || runs ? `${tokens}|${spellings}|${runs}` : tokens;
  return {
    tag,
    tokens,
    joined,
    spellings,
    runs,
    key: content.length > MAX_PLAIN_KEY_LENGTH ? `${tag}#${hash('sha256', content)}` : `${tag} ${content}`,
    recurs: false,
    bytes: Buffer.byteLength(tokens) + Buffer.byteLength(joined ?? '') + BYTES_PER_TOKEN * (list.length + 1),
  };
}
