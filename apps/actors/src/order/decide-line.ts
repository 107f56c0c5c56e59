import { limitExceeded } from '#contracts';
import { numberText, type ExactNumber } from '#json';
import { decimal, divide, exactOf, type LinePrice } from '#order-totals';
import { duplicateId, partOf, type Surroundings } from '../actor/decider.js';
import { wouldChange } from '../actor/dynamic-fields.js';
import type { Command, Order, OrderLine, OrderLineEvent } from './order.js';
import { refusalByDeliveryState } from './state-refusals.js';

type LineCommand = Command<`${string}OrderLine${string}`>;

const PRICE_KEYS = ['unitPrice', 'amount', 'discountTotal', 'taxFactor'] as const;

export function decideLine(order: Order, command: LineCommand, surroundings: Surroundings): OrderLineEvent[] {
  if (command.type === 'createOrderLine') return createLine(order, command, surroundings);
  const { orderLineId } = command;
  const line = partOf(order.lines, 'order line', orderLineId);
  switch (command.type) {
    case 'setOrderLineQuantity':
      if (numberText(line.quantity) === numberText(command.quantity)) return [];
      return [{ ...command, type: 'OrderLineQuantitySet', v: 1 }, ...scalePrice(order, line, command)];
    case 'setOrderLinePrice': {
      const event = priceSet(orderLineId, command);
      return PRICE_KEYS.every((key) => isSame(line[key], event[key])) ? [] : [event];
    }
    case 'setOrderLineDescription':
      if ((line.description ?? null) === command.value) return [];
      return [{ type: 'OrderLineDescriptionSet', v: 1, orderLineId, description: command.value }];
    case 'setOrderLineDynamicFields':
      if (!wouldChange(line.dynamic, command.fields)) return [];
      return [{ ...command, type: 'OrderLineDynamicFieldsSet', v: 1 }];
    case 'deleteOrderLine':
      return [{ ...command, type: 'OrderLineDeleted', v: 1 }];
  }
}

function createLine(
  order: Order,
  command: Command<'createOrderLine'>,
  surroundings: Surroundings,
): OrderLineEvent[] {
  const { deliveryState } = partOf(order.deliveries, 'delivery', command.deliveryId);
  if (deliveryState === 'cancelled' || deliveryState === 'cancelledByOrder') {
    throw refusalByDeliveryState(command.deliveryId, 'A cancelled delivery takes no new order line');
  }
  if (command.orderLineId && order.lines[command.orderLineId]) throw duplicateId(command.orderLineId);
  if (order.lineCount >= surroundings.limits.orderLines) {
    throw limitExceeded('orderLines', surroundings.limits, 'The number of lines in the order');
  }
  const orderLineId = command.orderLineId ?? surroundings.newId();
  const created: OrderLineEvent = {
    type: 'OrderLineCreated',
    v: 1,
    orderLineId,
    deliveryId: command.deliveryId,
    productNumber: command.productNumber,
    description: command.description ?? undefined,
    quantity: command.quantity,
    unitPrice: command.unitPrice,
    taxFactor: command.taxFactor ?? undefined,
    dynamic: command.dynamic ?? undefined,
  };
  const isPlain = command.amount == null && command.discountTotal == null;
  return isPlain ? [created] : [created, priceSet(orderLineId, command)];
}

/** An amount and a discount belong to the whole line, so they follow its quantity. */
function scalePrice(
  { minorUnit }: Order,
  line: OrderLine,
  { orderLineId, quantity }: Command<'setOrderLineQuantity'>,
): OrderLineEvent[] {
  if (line.amount === undefined && line.discountTotal === undefined) return [];
  const [before, after] = [decimal(line.quantity), decimal(quantity)];
  if (before.eq(after)) return [];
  const scaled = (whole: ExactNumber | undefined) =>
    whole === undefined || before.eq(0)
      ? undefined
      : exactOf(divide(decimal(whole).times(after), before, minorUnit));
  const price = { ...line, amount: scaled(line.amount), discountTotal: scaled(line.discountTotal) };
  return [priceSet(orderLineId, price)];
}

function priceSet(orderLineId: string, price: Pick<Command<'setOrderLinePrice'>, keyof LinePrice>) {
  return {
    type: 'OrderLinePriceSet',
    v: 1,
    orderLineId,
    unitPrice: price.unitPrice,
    amount: price.amount ?? undefined,
    discountTotal: price.discountTotal ?? undefined,
    taxFactor: price.taxFactor ?? undefined,
  } as const;
}

function isSame(a: ExactNumber | undefined, b: ExactNumber | undefined): boolean {
  return a === undefined || b === undefined ? a === b : decimal(a).eq(decimal(b));
}
