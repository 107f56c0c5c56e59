import type { AdjustmentKind } from '#contracts';
import type { ExactNumber } from '#json';
import Big from 'big.js';
import { decimal } from './decimal.js';

// Shared by the order's decider and the importer, so that a dry run shows the totals that would be stored.

export interface Pricing {
  taxIncluded: boolean;
  minorUnit: number;
}

export interface LinePrice {
  unitPrice: ExactNumber;
  /** What the whole line costs, where that is not quantity × unit price. */
  amount?: ExactNumber;
  /** What has already been taken off to reach the line's amount. */
  discountTotal?: ExactNumber;
  taxFactor?: ExactNumber;
}

/** Decimals, as text. */
export interface Totals {
  total: string;
  tax: string;
}

export interface OrderParts {
  shippingPrices: ExactNumber[];
  lines: { total: string | Big; tax: string; discountTotal?: ExactNumber }[];
  adjustments: { kind: AdjustmentKind; amount: ExactNumber }[];
}

// A separate Big constructor, since precision is set per constructor. Dividing at that precision rounds only once.
const Quotient = Big();
Quotient.RM = Big.roundHalfUp;

export function divide(dividend: Big, divisor: Big, decimals: number): Big {
  Quotient.DP = decimals;
  return new Big(new Quotient(dividend).div(divisor));
}

/** What a line costs before any tax is added. */
export function amountOf(line: LinePrice & { quantity: ExactNumber }): Big {
  return line.amount === undefined
    ? decimal(line.quantity).times(decimal(line.unitPrice))
    : decimal(line.amount);
}

/** Only the tax is rounded. */
export function lineTotals(
  { taxIncluded, minorUnit }: Pricing,
  line: LinePrice & { quantity: ExactNumber },
): Totals {
  const amount = amountOf(line);
  if (line.taxFactor === undefined) return { total: amount.toFixed(), tax: '0' };

  const factor = decimal(line.taxFactor);
  if (taxIncluded) {
    return {
      total: amount.toFixed(),
      tax: divide(amount.times(factor), factor.plus(1), minorUnit).toFixed(),
    };
  }
  const tax = amount.times(factor).round(minorUnit, Big.roundHalfUp);
  return { total: amount.plus(tax).toFixed(), tax: tax.toFixed() };
}

/** `discount` is positive for an order that was made cheaper. */
export function orderTotals(taxIncluded: boolean, parts: OrderParts): Totals & { discount: string } {
  let [total, tax, discount] = [new Big(0), new Big(0), new Big(0)];
  for (const price of parts.shippingPrices) total = total.plus(decimal(price));
  for (const line of parts.lines) {
    total = total.plus(line.total);
    if (line.tax !== '0') tax = tax.plus(line.tax);
    if (line.discountTotal !== undefined) discount = discount.plus(decimal(line.discountTotal));
  }
  for (const { kind, amount } of parts.adjustments) {
    if (kind === 'tax') tax = tax.plus(decimal(amount));
    if (kind === 'discount') discount = discount.minus(decimal(amount));
    if (kind !== 'tax' || !taxIncluded) total = total.plus(decimal(amount));
  }
  return { total: total.toFixed(), tax: tax.toFixed(), discount: discount.toFixed() };
}
