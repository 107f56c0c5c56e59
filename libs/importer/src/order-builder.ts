import { counted, formatCount, quote } from '#wording';
import type { ImportedOrder, ReadOrder } from './grouping/imported-order.js';
import { OrderCells, type CellContext } from './grouping/order-cells.js';
import type { RowGroup, SortedRow } from './grouping/order-sorter.js';
import { readOrder } from './grouping/read-order.js';
import type { Reconciler } from './money/reconciler.js';
import { FALLBACK_CURRENCY } from './values/currency.js';

export interface OrderRules {
  maxLines: number;
  /** Rows past this many have only been counted. */
  maxRows: number;
  /** Every order must be in this currency. */
  requiredCurrency: string | undefined;
  /** The currency of an order whose rows name none. */
  defaultCurrency: string | undefined;
}

export class OrderBuilder {
  constructor(
    private readonly context: CellContext,
    private readonly rules: OrderRules,
    private readonly reconciler: Reconciler,
  ) {}

  /** Reports each bad row, and returns undefined for an order that has any. */
  build({ orderNumber, rows, rowCount, isSpoiled }: RowGroup): ReadOrder | undefined {
    const { rules } = this;
    const { findings } = this.context;
    const line = rows[0]?.line ?? 0;
    const refuseAsTooLong = (lines: number) => {
      const limit = `the limit of ${formatCount(rules.maxLines)} (ORDNA_LIMIT_ORDER_LINES)`;
      const reason = `The order has ${counted(lines, 'line')}, which passes ${limit}`;
      return void findings.reject({ line, orderNumber, reason });
    };
    if (rowCount > rules.maxRows) return refuseAsTooLong(rowCount);
    if (rows.length === 0) return undefined;

    const ownRows = this.withoutRepeats(orderNumber, rows);
    const cells = new OrderCells(ownRows, this.context, rules.requiredCurrency);
    const bill = readOrder(orderNumber, cells, rules.defaultCurrency ?? FALLBACK_CURRENCY);
    const faults = [...cells.faults].map(([row, reason]) => ({ line: row.line, orderNumber, reason }));
    for (const fault of faults.sort((a, b) => a.line - b.line)) findings.reject(fault);
    if (isSpoiled || faults.length > 0) return undefined;
    if (bill.order.orderLines.length > rules.maxLines) return refuseAsTooLong(bill.order.orderLines.length);

    const total = this.reconciler.settle(bill, cells);
    const isCurrencyAssumed = (cells.currency ?? rules.defaultCurrency) === undefined;
    if (isCurrencyAssumed) {
      findings.warn(
        'CURRENCY_ASSUMED',
        (count) =>
          `No currency is given for ${counted(count, 'order')}, so it is ${FALLBACK_CURRENCY}. Set it with --currency.`,
      );
    }
    this.warnAbout(bill.order, line, cells.disagreements);
    return { order: bill.order, line, rowCount, total, isCurrencyAssumed };
  }

  /** Pages from a shop's API can overlap, and an order's lines must not be doubled by that. */
  private withoutRepeats(orderNumber: string, rows: SortedRow[]): SortedRow[] {
    const repeat = rows.findIndex(({ startsOrder }, at) => startsOrder && at > 0);
    if (repeat < 0) return rows;
    const example = `${quote(orderNumber)} on line ${rows[repeat]!.line}`;
    this.context.findings.warn(
      'ORDER_REPEATED',
      (count) =>
        `The file has ${counted(count, 'order')} more than once, such as ${example}. The first is used.`,
    );
    return rows.slice(0, repeat);
  }

  private warnAbout(
    { orderNumber, customerNumber = '', createdAt }: ImportedOrder,
    line: number,
    disagreements: Map<string, number>,
  ): void {
    for (const [target, otherLine] of disagreements) {
      this.context.findings.warn(
        `ROWS_DISAGREE:${target}`,
        (count) =>
          `The rows of ${counted(count, 'order')} disagree on ${target}, and the first value is used ` +
          `(for example order ${quote(orderNumber)}, line ${otherLine}).`,
      );
    }
    for (const [target, text] of Object.entries({ orderNumber, customerNumber })) {
      if (!/^\d+[.,]0$/.test(text)) continue;
      this.context.findings.warn(
        `DECIMAL_IDENTIFIER:${target}`,
        (count) =>
          `The ${target} of ${counted(count, 'order')} ends in a decimal, like ${quote(text)}. It is kept as written.`,
      );
    }
    if (createdAt === undefined && this.context.mapping.sources.has('createdAt')) {
      this.context.findings.warn(
        'DATE_MISSING',
        (count) =>
          `The time of the import is used for ${counted(count, 'order')} without a date, as on line ${line}.`,
      );
    }
  }
}
