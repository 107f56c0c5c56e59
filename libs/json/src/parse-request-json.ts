import type { JsonValue } from './exact-number.js';
import { parseJson } from './parse-json.js';

export interface JsonLimits {
  depth?: number;
  /** Parsed, a value takes far more memory than the two bytes that it may take as text. */
  values?: number;
}

export class InvalidJsonError extends Error {
  constructor(
    message: string,
    readonly passedLimit?: keyof JsonLimits,
  ) {
    super(message);
  }
}

const MAX_DIGITS = 400;
// PostgreSQL spells exponents out, so many short numbers could still become a huge document.
const MAX_DIGITS_FROM_EXPONENTS = 1_000_000;

/**
 * Parses JSON from outside: allows a byte-order mark and trailing commas, and refuses what could
 * not be stored as it was sent.
 */
export function parseRequestJson(input: Uint8Array | string, limits: JsonLimits = {}): JsonValue {
  const text = typeof input === 'string' ? input.replace(/^\uFEFF/, '') : decode(input);
  const strict = withoutTrailingCommas(text, limits);
  let value: JsonValue;
  try {
    value = parseJson(strict, numberInspector());
  } catch (error) {
    throw error instanceof SyntaxError ? new InvalidJsonError(error.message.toWellFormed()) : error;
  }
  if (/\\u(0000|d[89a-f])/i.test(text)) refuseUnstorableText(value, '$');
  return value;
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

function decode(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  const utf16 = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : undefined;
  try {
    return (utf16 ? new TextDecoder(utf16, { fatal: true }) : utf8).decode(bytes);
  } catch {
    throw new InvalidJsonError('The text is not valid UTF-8');
  }
}

/** Trailing commas become spaces, so that positions in later errors still fit the original. */
function withoutTrailingCommas(
  text: string,
  { depth: maxDepth = 64, values: maxValues = Infinity }: JsonLimits,
): string {
  let result = '';
  let copiedTo = 0;
  let depth = 0;
  let values = 0;
  let comma = -1;
  let previous = '';
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character <= ' ') continue;
    if ((character === ',' || character === '[' || character === '{') && ++values > maxValues) {
      throw new InvalidJsonError(`The JSON has more than the limit of ${maxValues} values`, 'values');
    }
    if (character === '"') {
      at = closingQuoteOf(text, at);
    } else if (character === '[' || character === '{') {
      if (++depth > maxDepth) {
        throw new InvalidJsonError(`The JSON is nested deeper than the limit of ${maxDepth} levels`, 'depth');
      }
    } else if (character === ']' || character === '}') {
      depth--;
      if (comma >= 0) {
        result += `${text.slice(copiedTo, comma)} `;
        copiedTo = comma + 1;
      }
    }
    comma = character === ',' && previous !== '[' && previous !== '{' ? at : -1;
    previous = character;
  }
  return result + text.slice(copiedTo);
}

function closingQuoteOf(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text[before] === '\\') before--;
    if ((at - before) % 2 === 1) return at;
  }
  return text.length;
}

function numberInspector(): (source: string) => void {
  let spelledOut = 0;
  return (source) => {
    const exponent = Math.abs(Number(/e(.*)/i.exec(source)?.[1] ?? 0));
    spelledOut += exponent;
    if (source.length > MAX_DIGITS || exponent > MAX_DIGITS) {
      throw new InvalidJsonError(
        `The number ${source.slice(0, 30)} passes the limit of ${MAX_DIGITS} digits`,
      );
    }
    if (spelledOut > MAX_DIGITS_FROM_EXPONENTS) {
      throw new InvalidJsonError(
        `Written out, the exponents of all numbers together pass the limit of ${MAX_DIGITS_FROM_EXPONENTS} digits`,
      );
    }
  };
}

function refuseUnstorableText(value: unknown, path: string): void {
  if (typeof value === 'string') {
    if (value.includes('\0')) throw new InvalidJsonError(`The text at ${path} holds a NUL character`);
    if (!value.isWellFormed()) throw new InvalidJsonError(`The text at ${path} holds half a surrogate pair`);
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, member] of Object.entries(value)) {
      refuseUnstorableText(key, path);
      refuseUnstorableText(member, Array.isArray(value) ? `${path}[${key}]` : `${path}.${key}`);
    }
  }
}
