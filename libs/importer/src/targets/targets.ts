import { ADDRESS_KEYS } from '#contracts';

export const ADDRESSES = ['invoiceAddress', 'deliveryAddress'] as const;

export const LINE_DYNAMIC = 'dynamic.';
export const ORDER_DYNAMIC = 'order.dynamic.';

/** A file needs one target of each list. */
export const REQUIRED_TARGETS = [
  ['orderNumber'],
  ['productNumber', 'description'],
  ['quantity'],
  ['unitPrice', 'lineTotal'],
];

export type ChargeKind = 'shipping' | 'discount' | 'tax' | 'fee';

/** Money beside the lines. `rows` adds up an order's cells, `once` takes the first, and `rate` is a share of each line. */
export const CHARGE_TARGETS: Record<string, [ChargeKind, 'rows' | 'once' | 'rate']> = {
  shippingPrice: ['shipping', 'once'],
  lineShipping: ['shipping', 'rows'],
  discount: ['discount', 'rows'],
  orderDiscount: ['discount', 'once'],
  discountRate: ['discount', 'rate'],
  tax: ['tax', 'rows'],
  orderTax: ['tax', 'once'],
  taxRate: ['tax', 'rate'],
  fee: ['fee', 'rows'],
  orderFee: ['fee', 'once'],
};

/** For a target that counts on each row, the one that counts once. */
export const ONCE_TARGETS: Record<string, string> = {
  discount: 'orderDiscount',
  tax: 'orderTax',
  fee: 'orderFee',
  lineTotal: 'orderTotal',
};

/** Targets that state an order's total. `rowTotal` is summed over the order's rows. */
export const TOTAL_TARGETS = ['orderTotal', 'rowTotal'];

export const MONEY_TARGETS = [
  ...['unitPrice', 'lineTotal', ...TOTAL_TARGETS],
  ...Object.keys(CHARGE_TARGETS),
  ...['delivery.shippingPrice', 'discountTotal', 'taxFactor', 'taxTotal'],
];
export const AMOUNT_TARGETS = ['quantity', ...MONEY_TARGETS];

export const JSON_TARGETS = ['tags', 'adjustments', 'order.dynamic', 'delivery.dynamic', 'line.dynamic'];

export const FIXED_TARGETS = [
  ...['orderNumber', 'productNumber', 'description', 'orderLineNumber'],
  ...AMOUNT_TARGETS,
  ...['createdAt', 'createdTime', 'timeZone', 'orderState', 'cancelledAt', 'paidAt'],
  ...['customerNumber', 'channelKey', 'currencyCode', 'taxIncluded', 'discountCode'],
  ...['delivery.number', 'delivery.state'],
  ...JSON_TARGETS,
  ...ADDRESSES.flatMap((address) =>
    [...ADDRESS_KEYS, 'firstName', 'lastName'].map((key) => `${address}.${key}`),
  ),
];

export const isDynamicTarget = (target: string) => /^(order\.)?dynamic\../.test(target);
export const isTarget = (target: string) => FIXED_TARGETS.includes(target) || isDynamicTarget(target);
