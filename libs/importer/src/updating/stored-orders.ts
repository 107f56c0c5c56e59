import type { AdjustmentFields, DeliveryFields, GraphMeta, OrderFields, OrderLineFields } from '#client';
import { selectionOf, type Selection, type WholeNodes } from '#export';
import { decimal, orderTotals } from '#order-totals';
import type { ReadOrder } from '../grouping/imported-order.js';
import { numberFilters } from '../sending/number-filters.js';

const ORDER = [
  'orderId',
  'orderNumber',
  'orderState',
  'createdAt',
  'lastModified',
  'channelKey',
  'customerNumber',
  'currencyCode',
  'taxIncluded',
  'orderTotal',
  'invoiceAddress',
  'erasedAt',
  'tags',
  'dynamic',
] as const;
const DELIVERY = ['deliveryId', 'deliveryState', 'deliveryAddress', 'shippingPrice', 'dynamic'] as const;
const LINE = [
  'orderLineId',
  'productNumber',
  'description',
  'quantity',
  'unitPrice',
  'taxFactor',
  'taxTotal',
  'discountTotal',
  'orderLineTotal',
  'dynamic',
] as const;
const ADJUSTMENT = ['adjustmentId', 'kind', 'amount'] as const;

type StoredLine = Pick<OrderLineFields, (typeof LINE)[number]>;
export type StoredDelivery = Pick<DeliveryFields, (typeof DELIVERY)[number]> & { orderLines: StoredLine[] };
export type StoredOrder = Pick<OrderFields, (typeof ORDER)[number]> & {
  deliveries: StoredDelivery[];
  adjustments: Pick<AdjustmentFields, (typeof ADJUSTMENT)[number]>[];
};

/** Throws unless the caller may read all that an update compares. */
export function storedOrderSelection(meta: GraphMeta): Selection {
  const needs = { order: ORDER, delivery: DELIVERY, orderLine: LINE, adjustment: ADJUSTMENT };
  const lacking = Object.entries(needs).filter(([node, fields]) =>
    fields.some((field) => !meta.nodes[node]?.fields[field]),
  );
  if (lacking.length > 0) {
    const grants = lacking.map(([node]) => `graph/${node}`).join(', ');
    throw new Error(
      `--update compares the file with the stored orders, so you need to read all fields of ${grants}`,
    );
  }
  const { order, orderLine } = meta.nodes;
  if (
    order!.edges.adjustments?.node !== 'adjustment' ||
    order!.fields.erasedAt!.custom ||
    orderLine!.fields.discountTotal!.custom
  ) {
    throw new Error(
      '--update needs the built-in order.adjustments, order.erasedAt and orderLine.discountTotal. Rename your own definition in the registry',
    );
  }
  const under = (prefix: string, fields: readonly string[]) => fields.map((field) => `${prefix}.${field}`);
  return selectionOf(meta, 'order', [
    ...ORDER,
    ...under('deliveries', DELIVERY),
    ...under('deliveries.orderLines', LINE),
    ...under('adjustments', ADJUSTMENT),
  ]);
}

/**
 * A large order takes several requests, and does not add up if it changes between them. So one that does not add up
 * is read again, until it does or has stopped changing.
 */
export async function readStoredOrders(reader: WholeNodes, selection: Selection, reads: ReadOrder[]) {
  const stored = new Map<string, StoredOrder>();
  for (let due = reads; due.length > 0;) {
    const doubted = new Set<string>();
    for (const filter of numberFilters(due)) {
      for await (const { nodes } of reader.pages({ edge: 'orders', filter }, selection)) {
        for (const order of nodes as unknown as StoredOrder[]) {
          const hasChanged = stored.get(order.orderNumber)?.lastModified !== order.lastModified;
          if (hasChanged && !isWhole(order)) doubted.add(order.orderNumber);
          stored.set(order.orderNumber, order);
        }
      }
    }
    due = due.filter(({ order }) => doubted.has(order.orderNumber));
  }
  return stored;
}

/** Whether the caller sees the whole order. An update would add again any parts that permissions hide. */
export function isWhole({ deliveries, adjustments, ...order }: StoredOrder): boolean {
  const lines = deliveries.flatMap(({ orderLines }) => orderLines);
  const values: unknown[] = [
    ...[order.orderId, order.orderState, order.orderTotal, order.currencyCode, order.taxIncluded],
    ...[order.tags, order.dynamic],
    ...deliveries.flatMap(({ deliveryAddress: _nullable, ...delivery }) => Object.values(delivery)),
    ...lines.flatMap(({ description: _text, taxFactor: _factor, ...line }) => Object.values(line)),
    ...adjustments.flatMap((adjustment) => Object.values(adjustment)),
  ];
  if (values.includes(null)) return false;
  const counting = deliveries.filter(({ deliveryState }) => deliveryState !== 'cancelled');
  const { total } = orderTotals(order.taxIncluded, {
    shippingPrices: counting.map(({ shippingPrice }) => shippingPrice),
    lines: counting
      .flatMap(({ orderLines }) => orderLines)
      .map((line) => ({ total: decimal(line.orderLineTotal).toFixed(), tax: '0' })),
    adjustments,
  });
  return decimal(order.orderTotal).eq(total);
}
