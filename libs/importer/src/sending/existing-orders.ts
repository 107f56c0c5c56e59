import { isOrdnaError, numberText, type OrdnaClient } from '#client';
import { counted, quote } from '#wording';
import type { Findings } from '../findings.js';
import type { ReadOrder } from '../grouping/imported-order.js';
import { numberFilters } from './number-filters.js';

const PAGE_SIZE = 500;

/** An order whose number is taken is skipped. That is only harmless if the stored one is the same order. */
export async function warnAboutDifferences(
  client: OrdnaClient,
  skipped: ReadOrder[],
  findings: Findings,
): Promise<void> {
  const byNumber = new Map(skipped.map((read) => [read.order.orderNumber, read]));
  const node = {
    fields: ['orderNumber', 'orderTotal', 'currencyCode'],
    navigate: [{ edge: 'orderLines', count: true, limit: 0 }],
  } as const;
  try {
    for (const filter of numberFilters(skipped)) {
      for await (const stored of client.graph.nodes({ edge: 'orders', filter, limit: PAGE_SIZE, node })) {
        const read = byNumber.get(stored.orderNumber);
        // A field that the caller may not read is null.
        if (!read || stored.orderTotal === null) continue;
        const { order, total, line } = read;
        const isSame =
          total.eq(numberText(stored.orderTotal)) &&
          stored.currencyCode === order.currencyCode &&
          stored.orderLines.totalCount === order.orderLines.length;
        if (isSame) continue;
        findings.warn(
          'EXISTING_DIFFERS',
          (count) =>
            `The store has other lines, another total or another currency than the file for ${counted(count, 'order')}, ` +
            `such as ${quote(order.orderNumber)} on line ${line}. Add --update to bring them in line.`,
        );
      }
    }
  } catch (error) {
    if (!isOrdnaError(error)) throw error;
    findings.warn(
      'EXISTING_UNCHECKED',
      `Orders that were already there could not be compared with the file: ${error.message}`,
    );
  }
}
