import type { AddressChange, AdjustmentKind } from '#contracts';
import type { ExactNumber, JsonObject } from '#json';
import { amountOf, lineTotals, minorUnitOf, orderTotals, type LinePrice } from '#order-totals';
import Big from 'big.js';
import type { OrderState } from '../values/words.js';

export interface ImportedLine extends LinePrice {
  productNumber: string;
  description?: string;
  quantity: ExactNumber;
  dynamic?: JsonObject;
  /** The index of the line's delivery. Missing for the first delivery. */
  delivery?: number;
}

export interface ImportedDelivery {
  /** Missing for an open delivery. Independent of the order's state. */
  state?: 'completed' | 'cancelled';
  shippingPrice?: ExactNumber;
  address?: AddressChange;
  dynamic?: JsonObject;
}

export interface ImportedAdjustment {
  kind: AdjustmentKind;
  amount: ExactNumber;
  description?: string;
  dynamic?: JsonObject;
}

export interface ImportedOrder {
  orderNumber: string;
  currencyCode: string;
  taxIncluded: boolean;
  /** Missing where the file does not say. */
  orderState?: OrderState;
  createdAt?: string;
  customerNumber?: string;
  channelKey?: string;
  invoiceAddress?: AddressChange;
  tags?: string[];
  dynamic?: JsonObject;
  deliveries: ImportedDelivery[];
  orderLines: ImportedLine[];
  adjustments: ImportedAdjustment[];
}

/** An order with what the report needs to know of it. */
export interface ReadOrder {
  order: ImportedOrder;
  /** The line number of the order's first row in the file. */
  line: number;
  rowCount: number;
  total: Big;
  /** Neither the file nor --currency names the currency. */
  isCurrencyAssumed: boolean;
}

/** The `orderTotal` that the server will compute. */
export function totalOf({
  currencyCode,
  taxIncluded,
  deliveries,
  orderLines,
  adjustments,
}: ImportedOrder): Big {
  const pricing = { taxIncluded, minorUnit: minorUnitOf(currencyCode) };
  const counts = (delivery: ImportedDelivery | undefined) => delivery?.state !== 'cancelled';
  const { total } = orderTotals(taxIncluded, {
    shippingPrices: deliveries.filter(counts).map(({ shippingPrice = 0 }) => shippingPrice),
    lines: orderLines
      .filter(({ delivery = 0 }) => counts(deliveries[delivery]))
      .map((line) =>
        line.taxFactor === undefined ? { total: amountOf(line), tax: '0' } : lineTotals(pricing, line),
      ),
    adjustments,
  });
  return new Big(total);
}

/** The order as a dry run prints it. A single delivery's values are shown on the order itself. */
export function previewOf({ deliveries, orderState = 'confirmed', ...order }: ImportedOrder) {
  const [first] = deliveries;
  const own = { orderState, shippingPrice: first?.shippingPrice, deliveryAddress: first?.address };
  return { ...order, ...own, deliveries: deliveries.length === 1 ? undefined : deliveries };
}
