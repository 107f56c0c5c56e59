import type { ExactNumber } from '#json';
import { exactOf } from '#order-totals';
import Big from 'big.js';
import type { ReadOrder } from './grouping/imported-order.js';
import type { Outcome } from './sending/outcome.js';

/** What has become of the file's orders so far. */
export class Tally {
  readonly orders: Record<Outcome, number> = {
    created: 0,
    updated: 0,
    unchanged: 0,
    existing: 0,
    rejected: 0,
  };
  /** The first orders that are written. */
  readonly preview: ReadOrder[] = [];
  writtenLines = 0;
  settledRows = 0;
  private readonly sums = new Map<string, Big>();

  constructor(private readonly previewSize: number) {}

  count(read: ReadOrder, outcome: Outcome): void {
    const { order, total, rowCount } = read;
    this.orders[outcome]++;
    this.settledRows += rowCount;
    if (outcome !== 'created' && outcome !== 'updated') return;
    if (this.preview.length < this.previewSize) this.preview.push(read);
    this.writtenLines += order.orderLines.length;
    this.sums.set(order.currencyCode, total.plus(this.sums.get(order.currencyCode) ?? new Big(0)));
  }

  countUnreadable(rowCount: number): void {
    this.orders.rejected++;
    this.settledRows += rowCount;
  }

  get written(): number {
    return this.orders.created + this.orders.updated;
  }

  /** Of the written orders, by currency. */
  get totals(): Record<string, ExactNumber> {
    return Object.fromEntries([...this.sums].map(([currency, sum]) => [currency, exactOf(sum)]));
  }
}
