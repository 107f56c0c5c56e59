import { isExactNumber, isJsonObject, numberText, type JsonValue } from '#json';
import { amountText } from '../../ui/amount-text.js';
import { inWords } from '../../ui/wording.js';
import type { OrderPicture, Part } from './order-picture.js';

export type Values = Record<string, JsonValue | undefined>;

/** The values that a history speaks of, by their names in the graph. */
const LABELS: Record<string, string> = {
  orderState: 'state',
  channelKey: 'channel',
  customerNumber: 'customer number',
  taxIncluded: 'prices',
  deliveryState: 'state',
  shippingPrice: 'shipping price',
  description: 'description',
  quantity: 'quantity',
  unitPrice: 'unit price',
  amount: 'amount',
  discountTotal: 'discount',
  taxFactor: 'tax rate',
};
const AMOUNTS = ['shippingPrice', 'unitPrice', 'amount', 'discountTotal'];
const MERGED = ['invoiceAddress', 'deliveryAddress', 'dynamic'];

export function addressLabel(key: string): string {
  return key === 'email' ? 'E-mail' : inWords(key);
}

export function labelOf(field: string): string {
  const [, whole, key = ''] = /^(\w+)\.(.*)$/s.exec(field) ?? [];
  if (whole === 'dynamic') return `field ${key}`;
  if (whole) return `${whole === 'invoiceAddress' ? 'invoice ' : ''}${addressLabel(key).toLowerCase()}`;
  return LABELS[field]!;
}

/** A key that is left out keeps its value, and null removes it. */
export function drawValues(
  picture: OrderPicture,
  part: Part,
  values: Values,
  currency: string | undefined,
): void {
  for (const [field, value] of Object.entries(values)) {
    if (MERGED.includes(field) && isJsonObject(value)) {
      for (const [key, each] of Object.entries(value))
        picture.set(part, `${field}.${key}`, textOf('', each, currency));
    } else if (Object.hasOwn(LABELS, field) && value !== undefined) {
      picture.set(part, field, textOf(field, value, currency));
    }
  }
}

function textOf(field: string, value: JsonValue, currency: string | undefined): string | undefined {
  if (value === null || (field === 'discountTotal' && value === 0)) return undefined;
  if (field === 'taxIncluded') return value ? 'with tax' : 'without tax';
  if (isExactNumber(value)) return AMOUNTS.includes(field) ? amountText(value, currency) : numberText(value);
  if (typeof value !== 'string') return JSON.stringify(value);
  return field.endsWith('State') ? inWords(value).toLowerCase() : value;
}
