import { isOrdnaError, type ActorMessage, type OrdnaErrorCode } from '#client';
import { v5 as uuidOf } from 'uuid';
import type { ImportedOrder } from '../grouping/imported-order.js';
import { applyMessage, closingCommands, createMessage, lineCommand } from './order-messages.js';
import { splitBySize } from './split-by-size.js';

type Send = (id: string, message: ActorMessage<'order'>, preview: boolean) => Promise<unknown>;

const NAMESPACE = '5d1f0c52-8a3e-4b7d-9c64-2f0e7b1a9d38';

/**
 * Sends an order that is too large for one request in parts, and sets its state with the last. Ids derive from the
 * order's content, so a later run can find the stored lines and send the rest. Returns whether it sent anything.
 */
export async function sendLargeOrder(order: ImportedOrder, maxBytes: number, send: Send): Promise<boolean> {
  const { orderId, deliveryIds, isNew } = await createOnce(order, send);
  const lines = order.orderLines.map((line, at) =>
    lineCommand(line, deliveryIds, uuidOf(String(at), orderId)),
  );
  const attempt = (message: ActorMessage<'order'>, harmless: OrdnaErrorCode[], preview = false) =>
    send(orderId, message, preview).then(
      () => undefined,
      (error: unknown) => {
        if (isOrdnaError(error, ...harmless)) return error.code;
        throw error;
      },
    );
  // Previews adding a line. NOT_FOUND means that a different order has this number, so nothing should be sent.
  const isWanted = async (at: number) =>
    !(await attempt(applyMessage([lines[at]!]), ['DUPLICATE_ID', 'NOT_FOUND'], true));

  let sent = 0;
  if (!isNew) {
    if (lines.length === 0 || !(await isWanted(lines.length - 1))) return false;
    sent = await firstWhere(lines.length - 1, isWanted);
  }
  try {
    const parts = splitBySize(lines.slice(sent), maxBytes / 2);
    parts.push([...(parts.pop() ?? []), ...closingCommands(order, deliveryIds)]);
    // A part is a duplicate when it was saved, but its answer was lost.
    for (const part of parts) await attempt(applyMessage(part), ['DUPLICATE_ID']);
    return true;
  } catch (error) {
    if (isOrdnaError(error, 'PAYLOAD_TOO_LARGE', 'LIMIT_EXCEEDED'))
      await attempt({ type: 'delete' }, ['FORBIDDEN']);
    throw error;
  }
}

/** A deleted order's id cannot be reused, so the next id is derived from it, the same in every run. */
async function createOnce(order: ImportedOrder, send: Send) {
  for (let orderId = uuidOf(JSON.stringify(order), NAMESPACE); ; orderId = uuidOf('next', orderId)) {
    const deliveryIds = order.deliveries.map((_, at) => uuidOf(`delivery${at || ''}`, orderId));
    try {
      await send(orderId, createMessage(order, deliveryIds, []), false);
      return { orderId, deliveryIds, isNew: true };
    } catch (error) {
      if (!isOrdnaError(error, 'ALREADY_EXISTS') || error.details?.isErased) throw error;
      if (!error.details?.isDeleted) return { orderId, deliveryIds, isNew: false };
    }
  }
}

/** A binary search, for a condition that holds from some index up to `last`. */
async function firstWhere(last: number, holds: (at: number) => Promise<boolean>): Promise<number> {
  let [low, high] = [0, last];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (await holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
