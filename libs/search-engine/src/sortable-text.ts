import type { Field } from '#graph-model';
import Big from 'big.js';

/** In UTF-16 units, which keeps a text under the 32,766 bytes of an Elasticsearch keyword. */
export const MAX_ATTRIBUTE_LENGTH = 8000;

const EXPONENT_BIAS = 5_000_000_000;

/**
 * Writes a value so that its text orders by code point as the value does. Both engines can then filter and
 * sort by any type exactly, where their own numbers and dates would round.
 */
export function sortableText({ type }: Field, value: string): string {
  if (type === 'number') return sortableNumber(new Big(value));
  if (type === 'instant') return sortableInstant(value);
  if (type === 'uuid') return value.toLowerCase();
  return value.slice(0, MAX_ATTRIBUTE_LENGTH).toWellFormed();
}

function sortableNumber({ s: sign, e: exponent, c: digits }: Big): string {
  if (digits[0] === 0) return 'o';
  if (sign > 0) return `p${EXPONENT_BIAS + exponent}${digits.join('')}`;
  // The final `~` makes -1.2 sort after -1.23, although its digits are a prefix of that number's.
  return `n${EXPONENT_BIAS - exponent}${digits.map((digit) => 9 - digit).join('')}~`;
}

function sortableInstant(instant: string): string {
  return `${instant.slice(0, 19)}.${instant.slice(20, -1).padEnd(6, '0')}`;
}
