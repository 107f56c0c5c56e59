import type { InstructionOf } from '#contracts';
import { numberText, type ExactNumber, type JsonObject } from '#json';
import { decimal, divide, exactOf, lineTotals, type LinePrice } from '#order-totals';
import type { PartDecider } from '../../actor/decider.js';
import type { DecisionContext, Fact } from '../../actor/decision.js';
import { mergeFields, wouldChange } from '../../actor/dynamic-fields.js';
import {
  deliveries,
  lines,
  refusalByDeliveryState,
  type LineTerms,
  type Order,
  type OrderLine,
} from '../order/order.js';

type Command<Type> = Extract<InstructionOf<'orderLine'>, { type: Type }>;

type OrderLineEvent = { orderLineId: string } & (
  | Fact<'OrderLineCreated', LineTerms & { dynamic?: JsonObject }>
  | Fact<'OrderLineQuantitySet', { quantity: ExactNumber }>
  | Fact<'OrderLinePriceSet', LinePrice>
  | Fact<'OrderLineDescriptionSet', { description: string | null }>
  | Fact<'OrderLineDynamicFieldsSet', { fields: JsonObject }>
  | Fact<'OrderLineDeleted'>
);

const PRICE_KEYS = ['unitPrice', 'amount', 'discountTotal', 'taxFactor'] as const;

export const orderLineDecider: PartDecider<'orderLine', OrderLine, OrderLineEvent, Order> = {
  parts: lines,
  addedBy: 'createOrderLine',

  decide(order, command, context) {
    if (command.type === 'createOrderLine') return createLine(order, command, context);
    const { orderLineId } = command;
    const line = lines.find(order, orderLineId);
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
  },

  evolve(order, event, moment) {
    if (event.type === 'OrderLineCreated') {
      const { deliveryId, productNumber, description, quantity, unitPrice, taxFactor } = event;
      const { total, tax } = lineTotals(order, event);
      const line = { deliveryId, productNumber, description, quantity, unitPrice, taxFactor, total, tax };
      order.lineCount++;
      return lines.add(order, event.orderLineId, moment, line, event.dynamic);
    }
    const line = lines.touch(order, event.orderLineId, moment);
    switch (event.type) {
      case 'OrderLineQuantitySet':
        line.quantity = event.quantity;
        Object.assign(line, lineTotals(order, line));
        return;
      case 'OrderLinePriceSet':
        for (const key of PRICE_KEYS) line[key] = event[key]!;
        Object.assign(line, lineTotals(order, line));
        return;
      case 'OrderLineDescriptionSet':
        line.description = event.description ?? undefined;
        return;
      case 'OrderLineDynamicFieldsSet':
        mergeFields(line.dynamic, event.fields);
        return;
      case 'OrderLineDeleted':
        order.lineCount--;
        lines.remove(order, event.orderLineId);
    }
  },

  eventSources: {
    OrderLineCreated: { values: { deliveryId: { idIn: 'deliveries' } } },
    OrderLineQuantitySet: {},
    OrderLinePriceSet: { values: { amount: ['orderLineTotal', 'taxTotal'] } },
    OrderLineDescriptionSet: {},
    OrderLineDynamicFieldsSet: { values: { fields: 'dynamic' } },
    OrderLineDeleted: {},
  },

  columns: (line) => ({
    delivery_id: line.deliveryId,
    order_line_number: String(line.ordinal),
    product_number: line.productNumber,
    description: line.description ?? null,
    quantity: line.quantity,
    unit_price: line.unitPrice,
    tax_factor: line.taxFactor ?? null,
    tax_total: line.tax,
    discount_total: line.discountTotal ?? 0,
    order_line_total: line.total,
  }),
};

function createLine(
  order: Order,
  command: Command<'createOrderLine'>,
  context: DecisionContext,
): OrderLineEvent[] {
  const { deliveryState } = deliveries.find(order, command.deliveryId);
  if (deliveryState === 'cancelled' || deliveryState === 'cancelledByOrder') {
    throw refusalByDeliveryState(command.deliveryId, 'A cancelled delivery takes no new order line');
  }
  const orderLineId = lines.idForNew(order, command.orderLineId, context, order.lineCount, 'orderLines');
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
