import Big from 'big.js';
import type { Mapping } from '../columns/mapping.js';

/** A row of a CSV file or of a sheet, before it is known what it holds. */
export interface GridRecord {
  /** The line on which it starts. */
  line: number;
  cells: string[];
  /** The indexes of a sheet's numeric cells, whose decimal mark is always a point. */
  numbers?: number[];
  hasUnclosedQuote?: true;
}

/** One order line as the file has it. Under a layout it may also hold values of the order alone. */
export interface Row {
  line: number;
  orderNumber: string;
  /** Cleaned, in the order of the mapping's headers. */
  cells: string[];
  /** Values of a JSON file that no column takes, as JSON: those of the line, and those of its order. */
  dynamic?: string;
  orderDynamic?: string;
  /** It is the first row of a JSON object that holds a whole order. */
  startsOrder?: boolean;
}

/** A row that could not be split into its cells. */
export interface BrokenRow {
  line: number;
  reason: string;
  /** The orders that it may belong to. */
  orderNumbers: string[];
}

export interface Table {
  format: string;
  delimiter?: string;
  mapping: Mapping;
  /** JSON only: the unmapped keys, each with the `dynamic` target that keeps it. */
  keptKeys?: Map<string, string>;
  rows(): AsyncIterable<(Row | BrokenRow)[]>;
  close?(): void;
}

/** A spreadsheet takes a cell after `'` as text. Words such as `'t Hooft` and `'80s` have no guard. */
const APOSTROPHE_GUARD = /^'(?:\s*[=+\-@]|(?=.*\d)(?!.*[A-Z]{5})[A-Z\d][A-Z\d\s\-./]*$)/;

/** The fast path: printable ASCII without padding or a guard. */
const PLAIN = /^[^'=](?<=[!-~])[ -~]*(?<=[!-~])$/;

/** Without padding, and without the `="…"` or `'` that keeps a spreadsheet from dropping leading zeros. */
export function cleanCell(cell: string): string {
  if (cell === '' || PLAIN.test(cell)) return cell;
  let end = cell.length;
  // Fixed-width exports pad with NUL, and DOS programs end a file with SUB.
  while (end > 0 && cell.charCodeAt(end - 1) <= 32) end--;
  const trimmed = cell.slice(0, end).trim();
  const text = /[^\0-\xff]/.test(trimmed) ? trimmed.normalize() : trimmed;
  if (text.startsWith("'")) return APOSTROPHE_GUARD.test(text.slice(0, 100)) ? text.slice(1) : text;
  return text.startsWith('="') && /^="[^"]*"$/.test(text) ? text.slice(2, -1) : text;
}

export const filledWidth = (cells: string[]) => cells.findLastIndex((cell) => cell !== '') + 1;

/** Writes 1.234 as 1.234e+0, so that the point cannot be taken for a thousands separator. */
export const inExponentForm = (number: string) =>
  number.includes('.') ? new Big(number).toExponential() : number;
