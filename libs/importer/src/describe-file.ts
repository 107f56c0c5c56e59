import type { Mapping } from './columns/mapping.js';
import type { Findings } from './findings.js';
import type { OrderFile } from './order-file.js';
import { LINE_DYNAMIC } from './targets/targets.js';

export interface ColumnUse {
  header: string;
  target: string;
  /** For a fallback column, the column that is tried first. */
  standsIn?: string;
}

const DATE_ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** In column order. */
export function columnUsesOf(
  { headers, sources, kept }: Mapping,
  isApplied: (at: number) => boolean,
): ColumnUse[] {
  return headers.flatMap((header, at) => {
    const targets = [...sources].filter(([, { columns }]) => columns.includes(at) && isApplied(at));
    if (targets.length === 0) return kept.has(at) ? { header, target: LINE_DYNAMIC + kept.get(at) } : [];
    return targets.map(([target, { columns, takesAll }]) => {
      const standsIn = takesAll || columns[0] === at ? undefined : headers[columns[0]!];
      return { header, target, standsIn };
    });
  });
}

export function mappingOf(file: OrderFile): ColumnUse[] {
  const keys = [...(file.table.keptKeys ?? [])].map(([header, target]) => ({ header, target }));
  return [...columnUsesOf(file.table.mapping, (at) => file.isApplied(at)), ...keys];
}

/** Such as "CSV, utf-8, day first". */
export function formatOf({ table, spelling: { decimal, dateOrder } }: OrderFile): string {
  return [table.format, decimal === ',' && 'decimal commas', dateOrder && DATE_ORDER_NAMES[dateOrder]]
    .filter(Boolean)
    .join(', ');
}

export function warnIfEmpty(file: OrderFile, findings: Findings): void {
  if (file.rowCount === 0 && findings.badRowCount === 0)
    findings.warn('NO_ROWS', 'The file has a header, but no order lines.');
}
