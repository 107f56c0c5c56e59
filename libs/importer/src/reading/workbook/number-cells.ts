import Big from 'big.js';
import { getFormatInfo } from 'numfmt';

/** What a cell's format says about its number. `digits` pads a code such as 00123 with zeros. */
export type NumberStyle = 'plain' | 'date' | 'time' | 'percent' | { digits: number };

const DAY_MS = 86_400_000;
const SPREADSHEET_DIGITS = 15;

const within = (id: number, ...ranges: [number, number][]) =>
  ranges.some(([from, to]) => id >= from && id <= to);

/** A workbook spells out only the formats that are not built in (ECMA-376, 18.8.30). */
export function styleOf(formatId: number, code: string | undefined): NumberStyle {
  if (code === undefined) {
    if (within(formatId, [18, 21], [32, 33], [45, 47])) return 'time';
    if (within(formatId, [14, 22], [27, 36], [50, 58])) return 'date';
    return within(formatId, [9, 10]) ? 'percent' : 'plain';
  }
  if (/^0{2,}$/.test(code)) return { digits: code.length };
  try {
    const { type, isDate, isPercent } = getFormatInfo(code);
    return type === 'time' ? 'time' : isDate ? 'date' : isPercent ? 'percent' : 'plain';
  } catch {
    return 'plain';
  }
}

/** As the spreadsheet shows it: 0.1 + 0.2 is stored as 0.30000000000000004. */
export function plainNumber(stored: string): string {
  if (/^-?\d+$/.test(stored)) return stored;
  const number = Number(stored);
  // A spreadsheet has dropped a longer number's last digits. Keep the exponent, so that this can be detected.
  if (!(Math.abs(number) < 10 ** SPREADSHEET_DIGITS)) return stored;
  return new Big(number.toPrecision(SPREADSHEET_DIGITS)).toFixed();
}

/** Formats a date, time, percentage or zero-padded code. Returns undefined for a plain number. */
export function styledNumber(stored: string, style: NumberStyle, epoch: number): string | undefined {
  const number = Number(stored);
  if (style === 'plain' || !Number.isFinite(number)) return undefined;
  if (style === 'percent') return `${new Big(plainNumber(stored)).times(100).toFixed()}%`;
  if (typeof style === 'object') return /^\d+$/.test(stored) ? stored.padStart(style.digits, '0') : undefined;
  if (number < 0 || number > 2_900_000) return undefined;
  // A day's fraction is exact to about a microsecond.
  const instant = new Date(epoch + Math.round(number * DAY_MS)).toISOString();
  const [date, time] = instant.replace(/(\.000)?Z$/, '').split('T') as [string, string];
  if (number < 1) return time;
  return Number.isInteger(number) ? date : `${date} ${time}`;
}
