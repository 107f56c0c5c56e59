import { MappingError } from './columns/mapping-errors.js';
import { columnsOf, headerOf, type Mapping } from './columns/mapping.js';
import type { Findings } from './findings.js';
import type { ReadOrder } from './grouping/imported-order.js';
import { cellContextOf } from './grouping/order-cells.js';
import { OrderSorter } from './grouping/order-sorter.js';
import type { Host, StoredFile } from './host.js';
import { MoneyWarnings } from './money/money-warnings.js';
import { Reconciler } from './money/reconciler.js';
import { studyMoney } from './money/study-money.js';
import type { ImportOptions } from './options.js';
import { OrderBuilder } from './order-builder.js';
import { openInput } from './reading/input.js';
import { openTable } from './reading/open-table.js';
import type { Table } from './reading/table.js';
import { Survey, type Spelling } from './survey/survey.js';
import { ValueReader } from './survey/value-reader.js';
import { currencyInHeader } from './values/currency.js';
import { isNullWord } from './values/words.js';
import { zoneNamed } from './values/zone.js';

/** A file that has been read to its end, and in which nothing was ambiguous. */
export interface OrderFile {
  table: Omit<Table, 'rows'>;
  spelling: Spelling;
  /** The rows that name an order. */
  rowCount: number;
  /** Whether a column's money counts in the orders, as far as the file's first orders show. */
  isApplied(at: number): boolean;
  /** Each order in turn; `read` is missing for one that has a bad row. */
  orders(): Generator<{ read: ReadOrder | undefined; rowCount: number }>;
  close(): void;
}

export interface ReadSettings {
  host: Host;
  options: ImportOptions;
  findings: Findings;
  maxLines: number;
  onRows?: (count: number) => void;
  /** Told what the columns mean, before anything about their values can fail. */
  onMapping?: (mapping: Mapping) => void;
}

/** Closes `stored`, however it ends. */
export async function readOrderFile(stored: StoredFile, settings: ReadSettings): Promise<OrderFile> {
  const { host, options, findings, maxLines } = settings;
  let table: Table | undefined;
  let sorter: OrderSorter | undefined;
  try {
    const askedZone = zoneNamed(options.timezone ?? 'UTC');
    table = await openTable(await openInput(stored, host, options.maxUnpacked), host, options, findings);
    settings.onMapping?.(table.mapping);
    // Under a layout, an order may also have rows for its summary and its deliveries.
    const maxRows = table.mapping.layout ? 2 * maxLines : maxLines;
    const groups = (sorter = new OrderSorter(host.newScratch, maxRows));
    const survey = new Survey(table);
    const rowCount = await scan(table, survey, sorter, settings);
    const spelling = survey.settle(options, findings);

    const { timezone } = table.mapping.layout ?? {};
    if (timezone !== undefined && options.timezone !== undefined && !zoneNamed(timezone).equals(askedZone)) {
      findings.warn('TIMEZONE_IGNORED', `This layout's times are in ${timezone}, so --timezone is not used.`);
    }
    const zone = timezone === undefined ? askedZone : zoneNamed(timezone);
    const values = new ValueReader(spelling, options, zone);
    const [priceAt] = columnsOf(table.mapping, 'unitPrice', 'lineTotal');
    const currency =
      options.currency ?? currencyInHeader(table.mapping.headers[priceAt!] ?? '') ?? spelling.currency;
    const study = studyMoney(table.mapping, {
      host,
      groups: groups.groups(),
      survey,
      values,
      askedTax: options.tax,
      currency,
    });
    const { mapping } = study;
    const rules = {
      maxLines,
      maxRows,
      // A shop that sells abroad names a currency only beside the foreign amounts.
      requiredCurrency: mapping.layout || mapping.sources.has('currencyCode') ? undefined : options.currency,
      defaultCurrency: currency,
    };
    const warnings = new MoneyWarnings(study, findings);
    const context = cellContextOf(mapping, values, findings, host);
    const builder = new OrderBuilder(context, rules, new Reconciler(study, warnings));
    return {
      table: { ...table, mapping },
      spelling,
      rowCount,
      isApplied: (at) => study.hypotheses.isApplied(at),
      *orders() {
        for (const group of groups.groups()) yield { read: builder.build(group), rowCount: group.rowCount };
        warnings.finish();
      },
      close: () => groups.close(),
    };
  } catch (error) {
    sorter?.close();
    const failed = [error, (error as Error).cause].find((each) => each instanceof MappingError);
    if (failed) settings.onMapping?.(failed.mapping);
    throw error;
  } finally {
    table?.close?.();
    stored.close();
  }
}

async function scan(table: Table, survey: Survey, sorter: OrderSorter, { findings, onRows }: ReadSettings) {
  const { mapping } = table;
  const lacksNumber = `${headerOf(mapping, columnsOf(mapping, 'orderNumber')[0]!)} is empty`;
  let rowCount = 0;
  for await (const rows of table.rows()) {
    for (const row of rows) {
      if ('reason' in row) {
        findings.reject({
          line: row.line,
          orderNumber: row.orderNumbers.join(' or ') || undefined,
          reason: row.reason,
        });
        for (const orderNumber of row.orderNumbers) sorter.add(orderNumber);
      } else if (row.orderNumber === '' || (isNullWord(row.orderNumber) && !mapping.layout?.verbatim)) {
        findings.reject({ line: row.line, reason: lacksNumber });
      } else {
        survey.observe(row);
        sorter.add(row.orderNumber, row);
        rowCount++;
      }
    }
    onRows?.(rowCount);
  }
  return rowCount;
}
