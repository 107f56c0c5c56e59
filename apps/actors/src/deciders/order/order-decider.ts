import { ApiError, quoted } from '#contracts';
import { parseInstant } from '#graph-model';
import type { JsonObject } from '#json';
import { lineTotals, minorUnitOf, orderTotals } from '#order-totals';
import { newActor } from '../../actor/actor-state.js';
import type { ActorDecider, Creation } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';
import { mergeFields, wouldChange } from '../../actor/dynamic-fields.js';
import { countryOf } from '../../actor/erased-values.js';
import { ID } from '../../actor/event-sources.js';
import { addressOrNull, adjustments, deliveries, lines, refusalByOrderState, type Order } from './order.js';

type OrderCreated = Fact<
  'OrderCreated',
  {
    orderNumber: string;
    currencyCode: string;
    /** Recorded, so that a later change to the currency does not change this order's tax. */
    minorUnit: number;
    taxIncluded: boolean;
    createdAt?: string;
  }
>;

type OrderEvent =
  | Fact<'TaxIncludedSet', { taxIncluded: boolean }>
  | Fact<'OrderConfirmed' | 'OrderCancelled'>
  | Fact<'CustomerNumberSet', { customerNumber: string | null }>
  | Fact<'InvoiceAddressSet', { address: JsonObject }>
  | Fact<'PaymentLinked' | 'PaymentUnlinked', { paymentId: string }>;

const paymentTarget = ({ paymentId }: { paymentId: string }) => ({ node: 'payment', id: paymentId });

export const orderDecider: ActorDecider<'order', Order, OrderCreated, OrderEvent> = {
  create: createOrder,

  decide(order, command) {
    switch (command.type) {
      case 'setOrderState': {
        const { orderState } = command;
        if (orderState === order.orderState) return [];
        if (orderState === 'pending' || order.orderState === 'cancelled')
          throw refusalByOrderState(`A ${order.orderState} order cannot become ${orderState}`);
        return [{ type: orderState === 'confirmed' ? 'OrderConfirmed' : 'OrderCancelled', v: 1 }];
      }
      case 'setCustomerNumber':
        if (order.customerNumber === command.value) return [];
        return [{ type: 'CustomerNumberSet', v: 1, customerNumber: command.value }];
      case 'setTaxIncluded':
        if (order.taxIncluded === command.value) return [];
        return [{ type: 'TaxIncludedSet', v: 1, taxIncluded: command.value }];
      case 'setInvoiceAddress': {
        const { type, ...address } = command;
        return wouldChange(order.invoiceAddress, address)
          ? [{ type: 'InvoiceAddressSet', v: 1, address }]
          : [];
      }
      case 'linkPayment':
        if (order.paymentIds.includes(command.paymentId)) return [];
        return [{ type: 'PaymentLinked', v: 1, paymentId: command.paymentId }];
      case 'unlinkPayment':
        if (!order.paymentIds.includes(command.paymentId)) return [];
        return [{ type: 'PaymentUnlinked', v: 1, paymentId: command.paymentId }];
    }
  },

  start: (created, { at }) => ({
    ...newActor(created.orderNumber, at),
    createdAt: created.createdAt ?? at,
    isBackdated: created.createdAt !== undefined,
    orderState: 'pending',
    currencyCode: created.currencyCode,
    minorUnit: created.minorUnit,
    taxIncluded: created.taxIncluded,
    customerNumber: null,
    invoiceAddress: {},
    paymentIds: [],
    lineCount: 0,
  }),

  evolve(order, event, moment) {
    switch (event.type) {
      case 'OrderConfirmed':
        order.orderState = 'confirmed';
        return;
      case 'OrderCancelled':
        order.orderState = 'cancelled';
        for (const [id, { deliveryState }] of Object.entries(deliveries.of(order)))
          if (deliveryState === 'open')
            deliveries.touch(order, id, moment).deliveryState = 'cancelledByOrder';
        return;
      case 'CustomerNumberSet':
        order.customerNumber = event.customerNumber;
        return;
      case 'TaxIncludedSet':
        order.taxIncluded = event.taxIncluded;
        for (const [id, line] of Object.entries(lines.of(order)))
          if (line.taxFactor !== undefined)
            Object.assign(lines.touch(order, id, moment), lineTotals(order, line));
        return;
      case 'InvoiceAddressSet':
        mergeFields(order.invoiceAddress, event.address);
        return;
      case 'PaymentLinked':
        order.paymentIds.push(event.paymentId);
        return;
      case 'PaymentUnlinked':
        order.paymentIds = order.paymentIds.filter((id) => id !== event.paymentId);
    }
  },

  erase(order) {
    order.customerNumber = null;
    order.invoiceAddress = countryOf(order.invoiceAddress);
  },

  eventSources: {
    OrderCreated: { values: { minorUnit: 'currencyCode' } },
    OrderConfirmed: { typeTells: 'orderState' },
    OrderCancelled: { typeTells: 'orderState' },
    TaxIncludedSet: {},
    CustomerNumberSet: {},
    InvoiceAddressSet: { values: { address: 'invoiceAddress' } },
    PaymentLinked: { link: paymentTarget, values: { paymentId: ID } },
    PaymentUnlinked: { link: paymentTarget, values: { paymentId: ID } },
  },

  columns(order) {
    const { total, tax, discount } = totalsOf(order);
    return {
      order_state: order.orderState,
      customer_number: order.customerNumber,
      currency_code: order.currencyCode,
      tax_included: order.taxIncluded,
      order_total: total,
      order_tax_total: tax,
      order_discount_total: discount,
      invoice_address: addressOrNull(order.invoiceAddress),
    };
  },

  numberedParts: { command: 'createDelivery', prefix: 'D', sequence: 'delivery_numbers' },
  details: [
    {
      name: 'order_payments',
      key: ['order_id', 'payment_id'],
      rows: (order, orderId) => order.paymentIds.map((id) => ({ order_id: orderId, payment_id: id })),
    },
  ],
  linkChangeOf: (_order, command) =>
    command.type === 'linkPayment' || command.type === 'unlinkPayment'
      ? { target: paymentTarget(command), isRemoval: command.type === 'unlinkPayment' }
      : undefined,
  linksOf: (order) => order.paymentIds.map((paymentId) => paymentTarget({ paymentId })),
};

export function createOrder(creation: Creation<'order'>, orderNumber: string): OrderCreated {
  const { currencyCode, taxIncluded, createdAt: given } = creation;
  const createdAt = given == null ? undefined : parseInstant(given);
  if (given != null && !createdAt)
    throw new ApiError(
      'INVALID_MESSAGE_BODY',
      `createdAt must be an ISO-8601 instant, and ${quoted(given)} is not`,
    );
  const minorUnit = minorUnitOf(currencyCode);
  return { type: 'OrderCreated', v: 1, orderNumber, currencyCode, minorUnit, taxIncluded, createdAt };
}

/** A delivery that was cancelled along with its order still counts, so a cancelled order keeps its total. */
function totalsOf(order: Order) {
  const all = deliveries.of(order);
  const counts = (deliveryId: string) => all[deliveryId]?.deliveryState !== 'cancelled';
  return orderTotals(order.taxIncluded, {
    shippingPrices: Object.entries(all).flatMap(([id, each]) => (counts(id) ? each.shippingPrice : [])),
    lines: Object.values(lines.of(order)).filter(({ deliveryId }) => counts(deliveryId)),
    adjustments: Object.values(adjustments.of(order)),
  });
}
