import { exactNumber, type JsonValue } from './exact-number.js';

/** Short numbers, which a double always holds exactly. Nearly all numbers match, and need no further check. */
const SHORT_NUMBER = /(?:0|-?[1-9]\d{0,8}|-0(?=\.))(?:\.\d{0,4}[1-9])?[,\]}]/.source;
const NUMBER_IN_VALUE_POSITION = new RegExp(
  String.raw`(?:^|[:,[])\s*(?!${SHORT_NUMBER})(-?\d[\d.eE+-]*)\s*(?=[,\]}]|$)`,
  'g',
);

/** Parses JSON without rounding a number. `JSON.stringify` is its inverse. */
export function parseJson(text: string, inspectNumber?: (source: string) => void): JsonValue {
  // A reviver makes parsing several times slower, and most documents do not need one.
  if (!mayHoldInexactNumber(text)) return JSON.parse(text) as JsonValue;
  return JSON.parse(text, (_key, value: unknown, context?: { source?: string }) => {
    if (typeof value !== 'number' || context?.source === undefined) return value;
    inspectNumber?.(context.source);
    return exactNumber(context.source);
  }) as JsonValue;
}

function mayHoldInexactNumber(text: string): boolean {
  for (const [, digits = ''] of text.matchAll(NUMBER_IN_VALUE_POSITION)) {
    if (String(Number(digits)) !== digits || digits.includes('e')) return true;
  }
  return false;
}
