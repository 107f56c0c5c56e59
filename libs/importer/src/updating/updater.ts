import type { Selection, WholeNodes } from '#export';
import { counted, quote } from '#wording';
import type { Mapping } from '../columns/mapping.js';
import type { ReadOrder } from '../grouping/imported-order.js';
import type { BatchWriter } from '../sending/batch-writer.js';
import { applyMessage, type OrderCommand } from '../sending/order-messages.js';
import { refusal, reject, type Reporting } from '../sending/outcome.js';
import { splitBySize } from '../sending/split-by-size.js';
import { changesFor, type Obstacle } from './order-changes.js';
import { isWhole, readStoredOrders, type StoredOrder } from './stored-orders.js';

export interface UpdateSettings extends Reporting {
  reader: WholeNodes;
  selection: Selection;
  writer: BatchWriter;
  mapping: Mapping;
}

/** The state of one order's update. */
interface Update {
  read: ReadOrder;
  id?: string;
  /** Fetched before the order was last read. */
  etag?: string;
  rounds: number;
  /** How many commands were still needed in the last round. */
  remaining: number;
  hasSent: boolean;
}

/** How many rounds may make no progress, as happens when someone else keeps changing the order. */
const MAX_FUTILE_ROUNDS = 8;

const OBSTACLES: Record<Obstacle, [code: string, describe: (orders: string) => string]> = {
  state: [
    'STATE_KEPT',
    (orders) =>
      `The stored state is kept for ${orders}: no order can become pending again, or stop being cancelled.`,
  ],
  delivery: [
    'DELIVERY_CANCELLED',
    (orders) => `A delivery was cancelled in Ordna in ${orders}. It stays out of the total.`,
  ],
  amounts: [
    'AMOUNTS_KEPT',
    (orders) =>
      `The file has no column for the stored shipping, discounts, tax or fees of ${orders}. They stay, on top of the file's amounts.`,
  ],
  erased: [
    'ERASED',
    (orders) =>
      `The file's addresses, customer number and further columns are left out where the customer has been erased: ${orders}.`,
  ],
  date: ['DATE_KEPT', (orders) => `The file has another date for ${orders}. An order's date cannot change.`],
};

/**
 * Brings stored orders in line with the file. The graph has no ETags, so an order that differs gets its ETag, is
 * read again, and is written only if it still has that ETag. Two updates at once thus add no line twice.
 */
export class Updater {
  constructor(private readonly settings: UpdateSettings) {}

  async dryRun(reads: ReadOrder[]): Promise<void> {
    const { reader, selection, onOutcome } = this.settings;
    const stored = await readStoredOrders(reader, selection, reads);
    for (const read of reads) {
      const found = stored.get(read.order.orderNumber);
      const commands = found && this.commandsFor(read, found, true);
      if (!found) onOutcome(read, 'created');
      else if (commands) onOutcome(read, commands.length > 0 ? 'updated' : 'unchanged');
    }
  }

  async update(reads: ReadOrder[]): Promise<void> {
    const { reader, selection, writer, onOutcome } = this.settings;
    let updates = reads.map((read): Update => ({ read, rounds: 0, remaining: Infinity, hasSent: false }));
    while (updates.length > 0) {
      const pending = updates.map(({ read }) => read);
      const stored = await readStoredOrders(reader, selection, pending);
      const [again, writes] = [[] as Update[], new Map<Update, OrderCommand[][]>()];
      for (const update of updates) {
        const found = stored.get(update.read.order.orderNumber);
        const commands = this.commandsFor(update.read, found, update.id === undefined);
        if (!commands) continue;
        if (commands.length === 0) onOutcome(update.read, update.hasSent ? 'updated' : 'unchanged');
        else if (commands.length >= update.remaining && ++update.rounds > MAX_FUTILE_ROUNDS) {
          reject(this.settings, update.read, 'Someone else kept changing the order during the update');
        } else if (update.id === found!.orderId)
          writes.set(update, splitBySize(commands, writer.requestBytes / 2));
        else again.push(update);
        Object.assign(update, { id: found!.orderId, remaining: commands.length });
      }
      updates = await this.withEtags(again.concat(await this.write(writes)));
    }
  }

  /** Sends the first part of each order's commands, and gives the orders that are not yet done. */
  private async write(writes: Map<Update, OrderCommand[][]>): Promise<Update[]> {
    const results = await this.settings.writer.write(
      [...writes].map(([{ id, etag }, [part]]) =>
        JSON.stringify({ id, ifMatch: etag, messages: [applyMessage(part!)] }),
      ),
    );
    return [...writes].flatMap(([update, parts], at) => {
      const result = results[at] ?? { error: { code: '', message: 'A value is too large for a request' } };
      const error = 'error' in result ? result.error : undefined;
      // Set even on a conflict, which may come from a retry of this same write after its answer was lost.
      update.hasSent = true;
      if (error && error.code !== 'CONFLICT') reject(this.settings, update.read, refusal(error.message));
      else if (!error && parts.length === 1) this.settings.onOutcome(update.read, 'updated');
      else return update;
      return [];
    });
  }

  /** A request without commands changes nothing, and is answered with the ETag. */
  private async withEtags(updates: Update[]): Promise<Update[]> {
    const results = await this.settings.writer.write(
      updates.map(({ id }) => JSON.stringify({ id, messages: [applyMessage([])] })),
    );
    return updates.filter((update, at) => {
      const result = results[at]!;
      if ('error' in result) reject(this.settings, update.read, refusal(result.error.message));
      else update.etag = result.etag;
      return !('error' in result);
    });
  }

  /** Reports an order that cannot be updated, and returns undefined for it. */
  private commandsFor(
    read: ReadOrder,
    stored: StoredOrder | undefined,
    isFirstLook: boolean,
  ): OrderCommand[] | undefined {
    const { order, line, isCurrencyAssumed } = read;
    if (!stored || !isWhole(stored)) {
      const reason = 'The stored order cannot be updated, since you may not read all of it';
      return void reject(this.settings, read, reason);
    }
    if (stored.currencyCode !== order.currencyCode) {
      const advice = isCurrencyAssumed
        ? "Name the file's currency with --currency"
        : 'Delete the order to import it anew';
      const reason = `The stored order is in ${stored.currencyCode}, not ${order.currencyCode}, and its currency cannot change. ${advice}`;
      return void reject(this.settings, read, reason);
    }
    const { commands, obstacles } = changesFor(order, stored, this.settings.mapping);
    for (const [code, describe] of isFirstLook ? obstacles.map((obstacle) => OBSTACLES[obstacle]) : []) {
      const example = `${quote(order.orderNumber)} on line ${line}`;
      this.settings.findings.warn(code, (count) =>
        describe(`${counted(count, 'order')}, such as ${example}`),
      );
    }
    return commands;
  }
}
