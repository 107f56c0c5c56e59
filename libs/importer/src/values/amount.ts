import Big from 'big.js';
import { splitCurrency } from './currency.js';
import type { Readings } from './convention.js';

/** A file repeats its amounts, so its readers keep this many to spare parsing them again. */
export const REMEMBERED_AMOUNTS = 5000;

export type DecimalMark = '.' | ',';

export interface Amount {
  /** The value as a plain decimal, for each decimal mark under which the text is valid. */
  readings: Readings<DecimalMark>;
  currency?: string;
}

const PIECES = /\s*(x|×|pcs?|pieces?|ea|each|units?|items?|st|stk|stück)\.?$/i;
const MAX_DIGITS = 100;

// Groups are of three digits, or of two before the last as in India. An exponent goes with no groups.
const spelling = (mark: string, separator: string) =>
  new RegExp(
    `^(?:(?:\\d*|[1-9]\\d{0,2}(?:[${separator} '’]\\d{3})+|[1-9]\\d?(?:[${separator}]\\d\\d)+[${separator}]\\d{3})` +
      `(?:[${mark}]\\d*)?|\\d+(?:[${mark}]\\d+)?e[-+]?\\d{1,2})$`,
    'i',
  );
const SPELLINGS = [
  ['.', spelling('.', ','), /[, '’]/g],
  [',', spelling(',', '.'), /[. '’]/g],
] as const;

export function withoutPercent(cell: string): { number: string; isPercent: boolean } {
  const isPercent = cell.endsWith('%');
  return { number: isPercent ? cell.slice(0, -1).trimEnd() : cell, isPercent };
}

/** Reads `1 234,50 kr`, `($12.00)`, `12-`, `1.2E+3` and the like. Text that is no number has no readings. */
export function parseAmount(cell: string): Amount {
  const readings: Amount['readings'] = {};
  // Normalising would turn 2² into 22.
  if (cell.length > MAX_DIGITS || /\p{No}/u.test(cell)) return { readings };
  const plain = cell
    .normalize('NFKC')
    .replace(/[−–‐]/g, '-')
    .replace(/(?<=\d)[.,:]--?(?=\D*$)/, '')
    .replace(PIECES, '');
  const { rest, currency } = splitCurrency(plain);
  const negative = /^(?:-\s*(.+)|(.+?)\s*-|\(\s*(.+?)\s*\))$/.exec(rest);
  const digits = negative ? (negative[1] ?? negative[2] ?? negative[3]!) : rest.replace(/^\+\s*/, '');
  if (!/\d/.test(digits)) return { readings };

  for (const [mark, pattern, separators] of SPELLINGS) {
    if (!pattern.test(digits)) continue;
    const value = new Big(digits.replace(separators, '').replace(',', '.'));
    readings[mark] = (negative && !value.eq(0) ? value.neg() : value).toFixed();
  }
  return { readings, currency };
}
