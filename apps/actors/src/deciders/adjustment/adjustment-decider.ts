import { ApiError } from '#contracts';
import type { JsonObject } from '#json';
import { decimal } from '#order-totals';
import type { PartDecider } from '../../actor/decider.js';
import type { Fact } from '../../actor/decision.js';
import { adjustments, lines, type Adjustment, type AdjustmentTerms, type Order } from '../order/order.js';

type AdjustmentEvent = { adjustmentId: string } & (
  Fact<'AdjustmentCreated', AdjustmentTerms & { dynamic?: JsonObject }> | Fact<'AdjustmentDeleted'>
);

export const adjustmentDecider: PartDecider<'adjustment', Adjustment, AdjustmentEvent, Order> = {
  parts: adjustments,
  addedBy: 'createAdjustment',

  decide(order, command, context) {
    if (command.type === 'deleteAdjustment') {
      adjustments.find(order, command.adjustmentId);
      return [{ ...command, type: 'AdjustmentDeleted', v: 1 }];
    }
    const { kind, amount } = command;
    const adjustmentId = adjustments.idForNew(order, command.adjustmentId, context);
    // A forgotten minus sign would raise the total.
    const isSurcharge = kind === 'discount' && decimal(amount).gt(0);
    if (isSurcharge && !Object.values(lines.of(order)).some(({ total }) => total.startsWith('-'))) {
      throw new ApiError(
        'INVALID_COMMAND',
        'A discount lowers the total, so its amount is negative. Only an order with a credit line can take one back',
      );
    }
    const [description, dynamic] = [command.description ?? undefined, command.dynamic ?? undefined];
    return [{ type: 'AdjustmentCreated', v: 1, adjustmentId, kind, amount, description, dynamic }];
  },

  evolve(order, event, moment) {
    if (event.type === 'AdjustmentDeleted') return adjustments.remove(order, event.adjustmentId);
    const { adjustmentId, kind, amount, description, dynamic } = event;
    adjustments.add(order, adjustmentId, moment, { kind, amount, description }, dynamic);
  },

  eventSources: { AdjustmentCreated: {}, AdjustmentDeleted: {} },
  columns: ({ kind, amount, description = null }) => ({ kind, amount, description }),
};
