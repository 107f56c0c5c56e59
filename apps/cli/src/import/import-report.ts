import {
  formatOf,
  mappingOf,
  previewOf,
  type BadRow,
  type Findings,
  type OrderFile,
  type Tally,
} from '#importer';
import { numberText } from '#json';
import { exactOf } from '#order-totals';
import { counted, formatCount, formatDuration, quote } from '#wording';
import { print, printJson, printTable, warn } from '../output/print.js';

export interface ImportResult {
  file: OrderFile;
  tally: Tally;
  findings: Findings;
  seconds: number;
  isDryRun: boolean;
  isUpdate: boolean;
}

const MOST_KEPT_SHOWN = 8;

export function describeBadRow({ line, orderNumber, reason }: BadRow): string {
  return `line ${line}: ${reason}.${orderNumber === undefined ? '' : ` Order ${quote(orderNumber)} is left out.`}`;
}

export function printMapping(file: OrderFile): void {
  const { layout } = file.table.mapping;
  print(`Read ${counted(file.rowCount, 'row')} (${formatOf(file)}).`);
  print(layout ? `Layout: ${layout.name}${layout.title ? ` (${layout.title})` : ''}\n` : '');

  // A shop's export has dozens of other columns, which would bury the ones that matter.
  const rows = mappingOf(file);
  const others = rows.filter(({ target }) => /^(order\.)?dynamic\./.test(target));
  const isAbridged = layout !== undefined && others.length > MOST_KEPT_SHOWN;
  printTable(
    ['COLUMN', 'IMPORTED AS'],
    rows
      .filter((row) => !isAbridged || !others.includes(row))
      .map(({ header, target, standsIn }) => [
        header,
        standsIn ? `${target}, where ${standsIn} is empty` : target,
      ]),
  );
  print(
    isAbridged ? `${formatCount(others.length)} other columns are kept in dynamic; --json lists them.\n` : '',
  );
}

export function printResult({ tally, findings, seconds, isDryRun, isUpdate }: ImportResult): void {
  const { preview, written } = tally;
  const { created, updated, unchanged, existing, rejected } = tally.orders;
  if (preview.length > 0) {
    const rows = preview.map(({ order, total }) => [
      order.orderNumber,
      order.createdAt,
      order.orderState ?? 'confirmed',
      order.customerNumber,
      order.channelKey,
      order.deliveries[0]?.address?.name ?? order.invoiceAddress?.name,
      order.orderLines.length,
      `${total.toFixed()} ${order.currencyCode}`,
    ]);
    printTable(['ORDER', 'CREATED', 'STATE', 'CUSTOMER', 'CHANNEL', 'NAME', 'LINES', 'TOTAL'], rows);
    print(written > preview.length ? `… and ${counted(written - preview.length, 'more order')}\n` : '');
  }
  for (const { message } of findings.warnings) warn(message);

  const totals = Object.entries(tally.totals).map(([currency, sum]) => `${numberText(sum)} ${currency}`);
  const what = `${counted(written, 'order')} with ${counted(tally.writtenLines, 'line')}`;
  const worth = totals.length > 0 ? `, worth ${totals.join(' and ')}` : '';
  print(
    isDryRun
      ? `Would import ${what}${worth}. Nothing was written.`
      : `Imported ${what}${worth}, in ${formatDuration(seconds)}.`,
  );
  if (isUpdate)
    print(
      `${formatCount(created)} created, ${formatCount(updated)} updated, ${formatCount(unchanged)} unchanged.`,
    );
  if (existing > 0) print(`Skipped ${counted(existing, 'order')} that the store already had.`);
  if (findings.badRowCount > 0) {
    print(`Left out ${counted(rejected, 'order')}; ${counted(findings.badRowCount, 'bad row')} in all.`);
  }
}

export function printJsonResult(
  { file, tally, findings, seconds, isDryRun }: ImportResult,
  position?: string,
): void {
  const { created, updated, unchanged, existing, rejected } = tally.orders;
  for (const { message } of findings.warnings) warn(message);
  printJson({
    dryRun: isDryRun,
    format: file.table.format,
    layout: file.table.mapping.layout?.name ?? null,
    mapping: mappingOf(file),
    orders: tally.written,
    lines: tally.writtenLines,
    totals: tally.totals,
    created,
    updated,
    unchanged,
    existingOrders: existing + updated + unchanged,
    rejectedOrders: rejected,
    badRowCount: findings.badRowCount,
    badRows: findings.badRows,
    warnings: findings.warnings,
    position,
    seconds: Number(seconds.toFixed(2)),
    preview: isDryRun
      ? tally.preview.map(({ order, total }) => ({ ...previewOf(order), orderTotal: exactOf(total) }))
      : undefined,
  });
}
