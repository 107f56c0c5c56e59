import type { JsonObject } from '#json';
import { orderTotals } from '#order-totals';
import { actorTable, nodeRow, type ActorKind, type DetailTable } from '../actor/actor-kind.js';
import { createOrder, decideOrder } from './decide-order.js';
import { evolveOrder, startOrder } from './evolve-order.js';
import { ORDER_SOURCES, paymentTarget } from './order-event-sources.js';
import type { Order, OrderCreated, OrderEvent } from './order.js';

const addressOrNull = (address: JsonObject) => (Object.keys(address).length > 0 ? address : null);

const deliveries: DetailTable<Order> = {
  name: 'deliveries',
  ownerColumn: 'order_id',
  rows: (order, orderId) =>
    Object.entries(order.deliveries).map(([id, delivery]) =>
      nodeRow(id, delivery, {
        order_id: orderId,
        ordinal: delivery.ordinal,
        delivery_number: delivery.deliveryNumber,
        delivery_state: delivery.deliveryState,
        channel_key: order.channelKey,
        delivery_address: addressOrNull(delivery.address),
        shipping_price: delivery.shippingPrice,
        shipping_total: delivery.shippingPrice,
      }),
    ),
};

const orderLines: DetailTable<Order> = {
  name: 'order_lines',
  ownerColumn: 'order_id',
  rows: (order, orderId) =>
    Object.entries(order.lines).map(([id, line]) =>
      nodeRow(id, line, {
        order_id: orderId,
        delivery_id: line.deliveryId,
        ordinal: line.ordinal,
        order_line_number: String(line.ordinal),
        channel_key: order.channelKey,
        product_number: line.productNumber,
        description: line.description ?? null,
        quantity: line.quantity,
        unit_price: line.unitPrice,
        tax_factor: line.taxFactor ?? null,
        tax_total: line.tax,
        discount_total: line.discountTotal ?? 0,
        order_line_total: line.total,
      }),
    ),
};

const adjustments: DetailTable<Order> = {
  name: 'adjustments',
  ownerColumn: 'order_id',
  rows: (order, orderId) =>
    Object.entries(order.adjustments).map(([id, adjustment]) =>
      nodeRow(id, adjustment, {
        order_id: orderId,
        ordinal: adjustment.ordinal,
        channel_key: order.channelKey,
        kind: adjustment.kind,
        amount: adjustment.amount,
        description: adjustment.description ?? null,
      }),
    ),
};

const orderPayments: DetailTable<Order> = {
  name: 'order_payments',
  key: ['order_id', 'payment_id'],
  rows: (order, orderId) =>
    order.paymentIds.map((paymentId) => ({ order_id: orderId, payment_id: paymentId })),
};

/** A delivery that was cancelled along with its order still counts, so a cancelled order keeps its total. */
function totalsOf({ taxIncluded, deliveries, lines, adjustments }: Order) {
  const counts = (deliveryId: string) => deliveries[deliveryId]?.deliveryState !== 'cancelled';
  return orderTotals(taxIncluded, {
    shippingPrices: Object.entries(deliveries).flatMap(([id, each]) =>
      counts(id) ? each.shippingPrice : [],
    ),
    lines: Object.values(lines).filter(({ deliveryId }) => counts(deliveryId)),
    adjustments: Object.values(adjustments),
  });
}

export const orderKind: ActorKind<'order', Order, OrderCreated, OrderEvent> = {
  type: 'order',
  decider: {
    create: createOrder,
    decide: decideOrder,
    start: startOrder,
    evolve: evolveOrder,
    partsOf: (order) => [order.deliveries, order.lines, order.adjustments],
  },
  eventSources: ORDER_SOURCES,

  table: actorTable('order'),
  details: [deliveries, orderLines, adjustments, orderPayments],
  row(order, id) {
    const { total, tax, discount } = totalsOf(order);
    return nodeRow(id, order, {
      order_number: order.number,
      order_state: order.orderState,
      channel_key: order.channelKey,
      customer_number: order.customerNumber,
      currency_code: order.currencyCode,
      tax_included: order.taxIncluded,
      order_total: total,
      order_tax_total: tax,
      order_discount_total: discount,
      invoice_address: addressOrNull(order.invoiceAddress),
      tags: order.tags,
    });
  },

  chosenNumber: (creation) => creation.orderNumber,
  numberPrefix: () => 'O',
  numberedParts: { command: 'createDelivery', prefix: 'D', sequence: 'delivery_numbers' },
  chosenPartId(command) {
    if (command.type === 'createDelivery') return command.deliveryId;
    if (command.type === 'createAdjustment') return command.adjustmentId;
    return command.type === 'createOrderLine' ? command.orderLineId : undefined;
  },
  linkChangeOf: (_order, command) =>
    command.type === 'linkPayment' || command.type === 'unlinkPayment'
      ? { target: paymentTarget(command), isRemoval: command.type === 'unlinkPayment' }
      : undefined,
  linksOf: (order) => order.paymentIds.map((paymentId) => paymentTarget({ paymentId })),
};
