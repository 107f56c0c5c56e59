import { isOrdnaError, retrying, type OrdnaClient, type RetryOptions } from '#client';
import { v7 as uuid } from 'uuid';
import type { Findings } from '../findings.js';
import type { ReadOrder } from '../grouping/imported-order.js';
import { warnAboutDifferences } from './existing-orders.js';
import { sendLargeOrder } from './large-order.js';
import { CONFIRM, createMessage, lineCommand } from './order-messages.js';

export type Outcome = 'imported' | 'existing' | 'rejected';

export interface UploadSettings {
  client: OrdnaClient;
  findings: Findings;
  requestBytes: number;
  retry: RetryOptions;
  onOutcome: (read: ReadOrder, outcome: Outcome) => void;
}

interface Entry {
  read: ReadOrder;
  json: string;
}

const BATCHES_IN_FLIGHT = 2;
const BATCH_LINES = 5000;
const BATCH_ORDERS = 1000;
const BATCH_BYTES = 2 * 1024 * 1024;

/** Each order commits whole and its number is unique, so sending a batch again can add no duplicate. */
export class Uploader {
  private batch = { entries: [] as Entry[], lines: 0, bytes: 0 };
  private readonly inFlight = new Set<Promise<void>>();
  private failure: Error | undefined;
  private requestBytes: number;

  constructor(private readonly settings: UploadSettings) {
    this.requestBytes = settings.requestBytes;
  }

  /** Resolves when there is room for more. */
  async add(read: ReadOrder): Promise<void> {
    const deliveryId = uuid();
    const commands = [...read.order.orderLines.map((line) => lineCommand(line, deliveryId)), CONFIRM];
    const json = JSON.stringify({ messages: [createMessage(read.order, deliveryId, commands)] });
    const bytes = Buffer.byteLength(json) + 2;
    const isFull =
      this.batch.lines + commands.length > BATCH_LINES ||
      this.batch.entries.length >= BATCH_ORDERS ||
      this.batch.bytes + bytes > Math.min(BATCH_BYTES, this.requestBytes);
    if (isFull) await this.dispatch();
    this.batch.entries.push({ read, json });
    this.batch.lines += commands.length;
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
    this.batch = { entries: [], lines: 0, bytes: 0 };
  }

  private async send(entries: Entry[]): Promise<void> {
    if (entries.length === 0) return;
    const body = `[${entries.map(({ json }) => json).join(',')}]`;
    const bytes = Buffer.byteLength(body);
    if (bytes <= this.requestBytes) {
      try {
        return await this.sendBatch(entries, body);
      } catch (error) {
        // The server, or a proxy in front of it, has a lower limit than the one known here.
        if (!isOrdnaError(error) || error.status !== 413) throw error;
        this.requestBytes = Math.min(
          this.requestBytes,
          Number(error.details?.limit) || Math.floor(bytes / 2),
        );
      }
    }
    if (entries.length === 1) return this.sendInParts(entries[0]!.read);
    const half = Math.ceil(entries.length / 2);
    await this.send(entries.slice(0, half));
    await this.send(entries.slice(half));
  }

  private async sendBatch(entries: Entry[], body: string): Promise<void> {
    const { client, findings, retry, onOutcome } = this.settings;
    const results = await retrying(() => client.actors.batch('order', body), retry);
    const existing: ReadOrder[] = [];
    const notReached: Entry[] = [];
    for (const [at, entry] of entries.entries()) {
      const { read } = entry;
      const result = results[at]!;
      if (!('error' in result)) onOutcome(read, 'imported');
      else if (result.error.code === 'ALREADY_EXISTS') existing.push(read);
      else if (result.status === 503) notReached.push(entry);
      else this.reject(read, result.error.message);
    }
    await warnAboutDifferences(client, existing, findings);
    for (const read of existing) onOutcome(read, 'existing');
    await this.send(notReached);
  }

  private async sendInParts(read: ReadOrder): Promise<void> {
    const { client, findings, retry, onOutcome } = this.settings;
    try {
      const outcome = await sendLargeOrder(read.order, this.requestBytes, (id, message, preview) =>
        retrying(() => client.actors.send('order', id, [message], { preview }), retry),
      );
      if (outcome === 'existing') await warnAboutDifferences(client, [read], findings);
      onOutcome(read, outcome);
    } catch (error) {
      if (!isOrdnaError(error) || error.isTransient || error.status === 401) throw error;
      this.reject(read, error.message);
    }
  }

  private reject(read: ReadOrder, message: string): void {
    const reason = `The server refused the order: ${message}`;
    this.settings.findings.reject({ line: read.line, orderNumber: read.order.orderNumber, reason });
    this.settings.onOutcome(read, 'rejected');
  }
}
