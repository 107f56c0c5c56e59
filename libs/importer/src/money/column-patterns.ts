import { columnsOf, type Mapping } from '../columns/mapping.js';
import type { RowGroup } from '../grouping/order-sorter.js';

const PRICE_TARGETS = ['quantity', 'unitPrice', 'lineTotal'];

/** How a column's values are spread over each order's rows. Shows whether they belong to lines or to the order. */
export interface Pattern {
  /** Orders whose rows have different values. */
  varying: number;
  /** Orders that repeat one value on rows that otherwise differ. */
  repeating: number;
  /** Orders that have a value on one row of several. */
  lone: number;
}

/** `targets` are the columns by which two rows count as different. */
export function patternOf(
  sample: RowGroup[],
  at: number,
  mapping: Mapping,
  targets = PRICE_TARGETS,
): Pattern {
  const compared = columnsOf(mapping, ...targets).filter((place) => place !== at);
  const pattern = { varying: 0, repeating: 0, lone: 0 };
  for (const { rows } of sample.filter((group) => group.rows.length > 1)) {
    const values = rows.map(({ cells }) => cells[at]!).filter((text) => /[1-9]/.test(text.split('e')[0]!));
    const areUnlike = new Set(rows.map(({ cells }) => compared.map((place) => cells[place]).join())).size > 1;
    if (new Set(values).size > 1) pattern.varying++;
    else if (values.length === rows.length && areUnlike) pattern.repeating++;
    else if (values.length === 1) pattern.lone++;
  }
  return pattern;
}

export const isRepeated = ({ varying, repeating }: Pattern) => repeating > 0 && varying === 0;

const MAX_RATES = 4;

/** A few values that recur in orders of different sizes are rates, not amounts. */
export function looksLikeRates(sample: RowGroup[], at: number, mapping: Mapping): boolean {
  const compared = columnsOf(mapping, ...PRICE_TARGETS);
  const sizesByValue = new Map<string, Set<string>>();
  for (const { cells } of sample.flatMap(({ rows }) => rows.slice(0, 1))) {
    const sizes = sizesByValue.get(cells[at]!) ?? new Set();
    if (/[1-9]/.test(cells[at]!))
      sizesByValue.set(cells[at]!, sizes.add(compared.map((place) => cells[place]).join()));
  }
  return sizesByValue.size <= MAX_RATES && [...sizesByValue.values()].some(({ size }) => size > 1);
}
