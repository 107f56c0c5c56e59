import type { ActorCommand, ActorMessage } from '#client';
import type { ImportedDelivery, ImportedLine, ImportedOrder } from '../grouping/imported-order.js';

export type OrderCommand = ActorCommand<'order'>;

export function lineCommand(line: ImportedLine, deliveryIds: string[], orderLineId?: string): OrderCommand {
  // Named one by one, since spreading half a million lines takes a second.
  const { productNumber, description, quantity, unitPrice, amount, discountTotal, taxFactor, dynamic } = line;
  const deliveryId = deliveryIds[line.delivery ?? 0]!;
  return {
    type: 'createOrderLine',
    deliveryId,
    orderLineId,
    productNumber,
    description,
    quantity,
    unitPrice,
    amount,
    discountTotal,
    taxFactor,
    dynamic,
  };
}

export function deliveryCommands({ shippingPrice, address, dynamic }: ImportedDelivery, deliveryId: string) {
  const commands: OrderCommand[] = [{ type: 'createDelivery', deliveryId, shippingPrice }];
  if (address) commands.push({ type: 'setDeliveryAddress', deliveryId, ...address });
  if (dynamic) commands.push({ type: 'setDeliveryDynamicFields', deliveryId, fields: dynamic });
  return commands;
}

export function closeDelivery({ state }: ImportedDelivery, deliveryId: string): OrderCommand[] {
  return state ? [{ type: state === 'completed' ? 'completeDelivery' : 'cancelDelivery', deliveryId }] : [];
}

/** The commands that must come after the lines, since nothing can be added to a cancelled order or delivery. */
export function closingCommands(order: ImportedOrder, deliveryIds: string[]): OrderCommand[] {
  return [
    ...order.adjustments.map((adjustment): OrderCommand => ({ type: 'createAdjustment', ...adjustment })),
    ...order.deliveries.flatMap((delivery, at) => closeDelivery(delivery, deliveryIds[at]!)),
    { type: 'setOrderState', orderState: order.orderState ?? 'confirmed' },
  ];
}

/** Creates the order and its deliveries, and then runs `rest`. */
export function createMessage(
  order: ImportedOrder,
  deliveryIds: string[],
  rest: OrderCommand[],
): ActorMessage<'order'> {
  const { orderNumber, currencyCode, taxIncluded, createdAt, channelKey, customerNumber, invoiceAddress } =
    order;
  const commands: OrderCommand[] = [];
  if (channelKey) commands.push({ type: 'setChannelKey', value: channelKey });
  if (customerNumber) commands.push({ type: 'setCustomerNumber', value: customerNumber });
  if (invoiceAddress) commands.push({ type: 'setInvoiceAddress', ...invoiceAddress });
  if (order.dynamic) commands.push({ type: 'setDynamicFields', fields: order.dynamic });
  for (const key of order.tags ?? []) commands.push({ type: 'addTag', key });
  const deliveries = order.deliveries.flatMap((delivery, at) => deliveryCommands(delivery, deliveryIds[at]!));
  return {
    type: 'create',
    body: { currencyCode, taxIncluded, orderNumber, createdAt, commands: commands.concat(deliveries, rest) },
  };
}

export const applyMessage = (commands: OrderCommand[]): ActorMessage<'order'> => ({
  type: 'applyCommands',
  body: { commands },
});
