import { isOrdnaError, retrying, type OrdnaClient, type RetryOptions } from '#client';
import { counted, quote } from '#wording';
import { v7 as uuid } from 'uuid';
import type { ReadOrder } from './grouping/imported-order.js';
import type { BatchWriter } from './sending/batch-writer.js';
import { warnAboutDifferences } from './sending/existing-orders.js';
import { sendLargeOrder } from './sending/large-order.js';
import { closingCommands, createMessage, lineCommand } from './sending/order-messages.js';
import { refusal, reject, type Reporting } from './sending/outcome.js';
import type { Updater } from './updating/updater.js';

export interface UploadSettings extends Reporting {
  client: OrdnaClient;
  writer: BatchWriter;
  retry: RetryOptions;
  /** Takes the orders that are stored already. Without one they are skipped. */
  updater: Updater | undefined;
  /** Orders are only compared with the store, by the updater. */
  isDryRun: boolean;
}

interface Entry {
  read: ReadOrder;
  json: string;
}

const BATCHES_IN_FLIGHT = 2;
const BATCH_COMMANDS = 10_000;
const BATCH_ORDERS = 1000;
const BATCH_BYTES = 2 * 1024 * 1024;

/** Each order commits whole and its number is unique, so sending a batch again can add no duplicate. */
export class Uploader {
  private batch = { entries: [] as Entry[], commands: 0, bytes: 0 };
  private readonly inFlight = new Set<Promise<void>>();
  private failure: Error | undefined;

  constructor(private readonly settings: UploadSettings) {}

  /** Resolves when there is room for more. */
  async add(read: ReadOrder): Promise<void> {
    const { order } = read;
    const deliveryIds = order.deliveries.map(() => uuid());
    const commands = order.orderLines
      .map((line) => lineCommand(line, deliveryIds))
      .concat(closingCommands(order, deliveryIds));
    const json = JSON.stringify({ messages: [createMessage(order, deliveryIds, commands)] });
    const bytes = Buffer.byteLength(json) + 2;
    const isFull =
      this.batch.commands + commands.length > BATCH_COMMANDS ||
      this.batch.entries.length >= BATCH_ORDERS ||
      this.batch.bytes + bytes > Math.min(BATCH_BYTES, this.settings.writer.requestBytes);
    if (isFull) await this.dispatch();
    this.batch.entries.push({ read, json });
    this.batch.commands += commands.length;
    this.batch.bytes += bytes;
  }

  async finish(): Promise<void> {
    await this.dispatch();
    await this.drain();
  }

  private async drain(): Promise<void> {
    await Promise.all(this.inFlight);
    if (this.failure) throw this.failure;
  }

  private async dispatch(): Promise<void> {
    while (this.inFlight.size >= BATCHES_IN_FLIGHT) await Promise.race(this.inFlight);
    if (this.failure) await this.drain();
    const sending: Promise<void> = this.send(this.batch.entries)
      .catch((error: Error) => void (this.failure ??= error))
      .finally(() => this.inFlight.delete(sending));
    this.inFlight.add(sending);
    this.batch = { entries: [], commands: 0, bytes: 0 };
  }

  private async send(entries: Entry[]): Promise<void> {
    const { settings } = this;
    const { client, writer, updater, findings, onOutcome } = settings;
    if (settings.isDryRun) return updater?.dryRun(entries.map(({ read }) => read));

    const results = await writer.write(entries.map(({ json }) => json));
    const existing: ReadOrder[] = [];
    for (const [at, { read }] of entries.entries()) {
      const result = results[at];
      const error = result ? ('error' in result ? result.error : undefined) : await this.sendInParts(read);
      if (!error) onOutcome(read, 'created');
      else if (error.details?.isErased) this.skipErased(read);
      else if (error.code === 'ALREADY_EXISTS') existing.push(read);
      else reject(settings, read, refusal(error.message));
    }
    if (updater) return updater.update(existing);
    await warnAboutDifferences(client, existing, findings);
    for (const read of existing) onOutcome(read, 'existing');
  }

  private skipErased(read: ReadOrder): void {
    const example = `${quote(read.order.orderNumber)} on line ${read.line}`;
    this.settings.findings.warn(
      'ERASED_SKIPPED',
      (count) => `Skipped ${counted(count, 'order')} that had been erased and deleted, such as ${example}.`,
    );
    this.settings.onOutcome(read, 'existing');
  }

  /** Gives the reason why the order was not created, if there is one. */
  private async sendInParts({
    order,
  }: ReadOrder): Promise<{ code: string; message: string; details?: Record<string, unknown> } | undefined> {
    const { client, writer, retry } = this.settings;
    try {
      const isNew = await sendLargeOrder(order, writer.requestBytes, (id, message, preview) =>
        retrying(() => client.actors.send('order', id, [message], { preview }), retry),
      );
      return isNew ? undefined : { code: 'ALREADY_EXISTS', message: '' };
    } catch (error) {
      if (!isOrdnaError(error) || error.isTransient || error.status === 401) throw error;
      return error;
    }
  }
}
