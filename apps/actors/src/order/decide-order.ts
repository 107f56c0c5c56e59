import { ApiError, limitExceeded, quoted } from '#contracts';
import { parseInstant } from '#graph-model';
import { decimal, minorUnitOf } from '#order-totals';
import { duplicateId, partOf, type Creation, type Surroundings } from '../actor/decider.js';
import { wouldChange } from '../actor/dynamic-fields.js';
import { decideShared } from '../actor/shared-commands.js';
import { decideLine } from './decide-line.js';
import type { Command, Order, OrderCommand, OrderCreated, OrderEvent } from './order.js';
import { refusalByDeliveryState, refusalByOrderState } from './state-refusals.js';

export function createOrder(creation: Creation<'order'>, orderNumber: string): OrderCreated {
  const { currencyCode, taxIncluded } = creation;
  const createdAt = creation.createdAt == null ? undefined : instantOf(creation.createdAt);
  const minorUnit = minorUnitOf(currencyCode);
  return { type: 'OrderCreated', v: 1, orderNumber, currencyCode, minorUnit, taxIncluded, createdAt };
}

export function decideOrder(order: Order, command: OrderCommand, surroundings: Surroundings): OrderEvent[] {
  switch (command.type) {
    case 'setOrderState':
      return setOrderState(order, command);
    case 'setCustomerNumber':
      if (order.customerNumber === command.value) return [];
      return [{ type: 'CustomerNumberSet', v: 1, customerNumber: command.value }];
    case 'setTaxIncluded':
      if (order.taxIncluded === command.value) return [];
      return [{ type: 'TaxIncludedSet', v: 1, taxIncluded: command.value }];
    case 'setInvoiceAddress': {
      const { type, ...address } = command;
      return wouldChange(order.invoiceAddress, address) ? [{ type: 'InvoiceAddressSet', v: 1, address }] : [];
    }
    case 'linkPayment':
      if (order.paymentIds.includes(command.paymentId)) return [];
      return [{ type: 'PaymentLinked', v: 1, paymentId: command.paymentId }];
    case 'unlinkPayment':
      if (!order.paymentIds.includes(command.paymentId)) return [];
      return [{ type: 'PaymentUnlinked', v: 1, paymentId: command.paymentId }];

    case 'createDelivery':
      return createDelivery(order, command, surroundings);
    case 'setShippingPrice':
      if (decimal(deliveryOf(order, command).shippingPrice).eq(decimal(command.shippingPrice))) return [];
      return [{ ...command, type: 'ShippingPriceSet', v: 1 }];
    case 'setDeliveryAddress': {
      const { type, deliveryId, ...address } = command;
      if (!wouldChange(deliveryOf(order, command).address, address)) return [];
      return [{ type: 'DeliveryAddressSet', v: 1, deliveryId, address }];
    }
    case 'setDeliveryDynamicFields':
      if (!wouldChange(deliveryOf(order, command).dynamic, command.fields)) return [];
      return [{ ...command, type: 'DeliveryDynamicFieldsSet', v: 1 }];
    case 'completeDelivery':
    case 'cancelDelivery':
      return closeDelivery(order, command);

    case 'createOrderLine':
    case 'setOrderLineQuantity':
    case 'setOrderLinePrice':
    case 'setOrderLineDescription':
    case 'setOrderLineDynamicFields':
    case 'deleteOrderLine':
      return decideLine(order, command, surroundings);

    case 'createAdjustment':
      return createAdjustment(order, command, surroundings);
    case 'deleteAdjustment':
      partOf(order.adjustments, 'adjustment', command.adjustmentId);
      return [{ ...command, type: 'AdjustmentDeleted', v: 1 }];

    default:
      return decideShared(order, command);
  }
}

function setOrderState(order: Order, { orderState }: Command<'setOrderState'>): OrderEvent[] {
  if (orderState === order.orderState) return [];
  if (orderState === 'pending' || order.orderState === 'cancelled') {
    throw refusalByOrderState(`A ${order.orderState} order cannot become ${orderState}`);
  }
  return [{ type: orderState === 'confirmed' ? 'OrderConfirmed' : 'OrderCancelled', v: 1 }];
}

function createDelivery(
  order: Order,
  command: Command<'createDelivery'>,
  surroundings: Surroundings,
): OrderEvent[] {
  if (order.orderState === 'cancelled') {
    throw refusalByOrderState('A cancelled order takes no new delivery');
  }
  const deliveryId = command.deliveryId ?? surroundings.newId();
  if (command.deliveryId && order.deliveries[deliveryId]) throw duplicateId(deliveryId);
  if (order.deliveriesCreated >= surroundings.limits.actorParts) {
    throw limitExceeded('actorParts', surroundings.limits, 'The number of deliveries in the order');
  }
  const deliveryNumber = surroundings.nextPartNumber();
  return [
    { type: 'DeliveryCreated', v: 1, deliveryId, deliveryNumber, shippingPrice: command.shippingPrice ?? 0 },
  ];
}

function closeDelivery(order: Order, command: Command<'completeDelivery' | 'cancelDelivery'>): OrderEvent[] {
  const wanted = command.type === 'completeDelivery' ? 'completed' : 'cancelled';
  const { deliveryState } = deliveryOf(order, command);
  if (deliveryState === wanted) return [];
  if (deliveryState !== 'open') {
    throw refusalByDeliveryState(
      command.deliveryId,
      `The delivery is ${deliveryState}, and only an open one can be ${wanted}`,
    );
  }
  return [{ ...command, type: wanted === 'completed' ? 'DeliveryCompleted' : 'DeliveryCancelled', v: 1 }];
}

function createAdjustment(
  order: Order,
  { adjustmentId, kind, amount, description, dynamic }: Command<'createAdjustment'>,
  surroundings: Surroundings,
): OrderEvent[] {
  if (adjustmentId && order.adjustments[adjustmentId]) throw duplicateId(adjustmentId);
  if (order.adjustmentsCreated >= surroundings.limits.actorParts) {
    throw limitExceeded('actorParts', surroundings.limits, 'The number of adjustments in the order');
  }
  // A forgotten minus sign would raise the total.
  const isSurcharge = kind === 'discount' && decimal(amount).gt(0);
  if (isSurcharge && !Object.values(order.lines).some(({ total }) => total.startsWith('-'))) {
    throw new ApiError(
      'INVALID_COMMAND',
      'A discount lowers the total, so its amount is negative. Only an order with a credit line can take one back',
    );
  }
  return [
    {
      type: 'AdjustmentCreated',
      v: 1,
      adjustmentId: adjustmentId ?? surroundings.newId(),
      kind,
      amount,
      description: description ?? undefined,
      dynamic: dynamic ?? undefined,
    },
  ];
}

function deliveryOf(order: Order, { deliveryId }: { deliveryId: string }) {
  return partOf(order.deliveries, 'delivery', deliveryId);
}

function instantOf(text: string): string {
  const instant = parseInstant(text);
  if (instant) return instant;
  throw new ApiError(
    'INVALID_MESSAGE_BODY',
    `createdAt must be an ISO-8601 instant, and ${quoted(text)} is not`,
  );
}
