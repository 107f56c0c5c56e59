import { decimal } from '#order-totals';
import type Big from 'big.js';
import { CHARGE_TARGETS, type ChargeKind } from '../targets/targets.js';
import { withoutPercent } from '../values/amount.js';
import { isNoValue } from '../values/words.js';
import type { ImportedOrder } from './imported-order.js';
import type { OrderCells, Parse } from './order-cells.js';
import type { ReadLine } from './read-line.js';

export interface Figure {
  value: Big;
  isPercent: boolean;
}

/** What one column of shipping, discounts, tax or fees holds for one order. */
export interface Charge {
  at: number;
  target: string;
  kind: ChargeKind;
  /** By row. */
  figures: (Figure | undefined)[];
}

/** An order as read from its rows, before shipping, discounts, tax and fees are applied. */
export interface Bill {
  order: ImportedOrder;
  /** The line on each row, if it has one. */
  rows: (ReadLine | undefined)[];
  charges: Charge[];
  /** The order total that the file states. */
  stated: Big | undefined;
  taxIncluded: boolean | undefined;
  discountCode: string | undefined;
}

export function readCharges(cells: OrderCells): Charge[] {
  const { sources } = cells.context.mapping;
  const charges: Charge[] = [];
  for (const [target, { columns, takesAll }] of sources) {
    const [kind] = CHARGE_TARGETS[target] ?? [];
    if (kind === undefined) continue;
    const asFigure: Parse<Figure> = (text, at, row) => {
      if (isNoValue(text)) return undefined;
      const { number, isPercent } = withoutPercent(text);
      const takesRates = kind === 'discount' || kind === 'tax';
      return { value: decimal(cells.asAmount(takesRates ? number : text, at, row)!), isPercent };
    };
    for (const at of columns) {
      const figures = cells.rows.map((row) => cells.cell(row, at, target, asFigure));
      if (figures.some(Boolean) && charges.push({ at, target, kind, figures }) && !takesAll) break;
    }
  }
  return charges;
}
