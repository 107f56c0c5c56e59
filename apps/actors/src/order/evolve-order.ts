import { lineTotals } from '#order-totals';
import { newActor, noParts, type Moment, type NodeState } from '../actor/actor-state.js';
import { mergeFields } from '../actor/dynamic-fields.js';
import { evolveShared } from '../actor/shared-commands.js';
import type { Order, OrderCreated, OrderEvent } from './order.js';

export function startOrder(event: OrderCreated, { at }: Moment): Order {
  return {
    ...newActor(event.orderNumber, at),
    createdAt: event.createdAt ?? at,
    isBackdated: event.createdAt !== undefined,
    orderState: 'pending',
    currencyCode: event.currencyCode,
    minorUnit: event.minorUnit,
    taxIncluded: event.taxIncluded,
    customerNumber: null,
    invoiceAddress: {},
    deliveries: noParts(),
    lines: noParts(),
    adjustments: noParts(),
    paymentIds: [],
    deliveriesCreated: 0,
    linesCreated: 0,
    lineCount: 0,
    adjustmentsCreated: 0,
  };
}

export function evolveOrder(order: Order, event: OrderEvent, { at, isFirstCommit }: Moment): void {
  const createdAt = order.isBackdated && isFirstCommit ? order.createdAt : at;
  switch (event.type) {
    case 'OrderConfirmed':
      order.orderState = 'confirmed';
      return;
    case 'OrderCancelled':
      order.orderState = 'cancelled';
      for (const delivery of Object.values(order.deliveries)) {
        if (delivery.deliveryState === 'open') touch(delivery, at).deliveryState = 'cancelledByOrder';
      }
      return;
    case 'CustomerNumberSet':
      order.customerNumber = event.customerNumber;
      return;
    case 'TaxIncludedSet':
      order.taxIncluded = event.taxIncluded;
      for (const line of Object.values(order.lines)) {
        if (line.taxFactor !== undefined) Object.assign(touch(line, at), lineTotals(order, line));
      }
      return;
    case 'InvoiceAddressSet':
      mergeFields(order.invoiceAddress, event.address);
      return;
    case 'PaymentLinked':
      order.paymentIds.push(event.paymentId);
      return;
    case 'PaymentUnlinked':
      order.paymentIds = order.paymentIds.filter((id) => id !== event.paymentId);
      return;

    case 'DeliveryCreated':
      order.deliveries[event.deliveryId] = {
        ordinal: ++order.deliveriesCreated,
        createdAt,
        lastModified: at,
        dynamic: {},
        deliveryNumber: event.deliveryNumber,
        deliveryState: 'open',
        address: {},
        shippingPrice: event.shippingPrice,
      };
      return;
    case 'ShippingPriceSet':
      touch(order.deliveries[event.deliveryId]!, at).shippingPrice = event.shippingPrice;
      return;
    case 'DeliveryAddressSet':
      mergeFields(touch(order.deliveries[event.deliveryId]!, at).address, event.address);
      return;
    case 'DeliveryDynamicFieldsSet':
      mergeFields(touch(order.deliveries[event.deliveryId]!, at).dynamic, event.fields);
      return;
    case 'DeliveryCompleted':
      touch(order.deliveries[event.deliveryId]!, at).deliveryState = 'completed';
      return;
    case 'DeliveryCancelled':
      touch(order.deliveries[event.deliveryId]!, at).deliveryState = 'cancelled';
      return;

    case 'OrderLineCreated': {
      const { total, tax } = lineTotals(order, event);
      order.lineCount++;
      order.lines[event.orderLineId] = {
        ordinal: ++order.linesCreated,
        createdAt,
        lastModified: at,
        dynamic: mergeFields({}, event.dynamic),
        deliveryId: event.deliveryId,
        productNumber: event.productNumber,
        description: event.description,
        quantity: event.quantity,
        unitPrice: event.unitPrice,
        taxFactor: event.taxFactor,
        total,
        tax,
      };
      return;
    }
    case 'OrderLineQuantitySet': {
      const line = touch(order.lines[event.orderLineId]!, at);
      line.quantity = event.quantity;
      Object.assign(line, lineTotals(order, line));
      return;
    }
    case 'OrderLinePriceSet': {
      const { unitPrice, amount, discountTotal, taxFactor } = event;
      const line = touch(order.lines[event.orderLineId]!, at);
      Object.assign(line, { unitPrice, amount, discountTotal, taxFactor });
      Object.assign(line, lineTotals(order, line));
      return;
    }
    case 'OrderLineDescriptionSet':
      touch(order.lines[event.orderLineId]!, at).description = event.description ?? undefined;
      return;
    case 'OrderLineDynamicFieldsSet':
      mergeFields(touch(order.lines[event.orderLineId]!, at).dynamic, event.fields);
      return;
    case 'OrderLineDeleted':
      order.lineCount--;
      delete order.lines[event.orderLineId];
      return;

    case 'AdjustmentCreated':
      order.adjustments[event.adjustmentId] = {
        ordinal: ++order.adjustmentsCreated,
        createdAt,
        lastModified: at,
        dynamic: mergeFields({}, event.dynamic),
        kind: event.kind,
        amount: event.amount,
        description: event.description,
      };
      return;
    case 'AdjustmentDeleted':
      delete order.adjustments[event.adjustmentId];
      return;

    default:
      evolveShared(order, event);
  }
}

function touch<Part extends NodeState>(part: Part, at: string): Part {
  part.lastModified = at;
  return part;
}
