import { MAX_KEY_LENGTH } from '#contracts';
import { parseJson, type ExactNumber, type JsonObject, type JsonValue } from '#json';
import { decimal, divide, exactOf } from '#order-totals';
import { counted } from '#wording';
import { columnsOf, headerOf } from '../columns/mapping.js';
import { isRounded } from '../survey/value-reader.js';
import { LINE_DYNAMIC } from '../targets/targets.js';
import type { ImportedLine } from './imported-order.js';
import { asText, joined, summed, type OrderCells, type Parse } from './order-cells.js';
import type { SortedRow } from './order-sorter.js';

export interface ReadLine {
  line: ImportedLine;
  /** The file gives a unit price and a total, so the one can be checked against the other. */
  hasBothPrices: boolean;
}

const UNIT_PRICE_DECIMALS = 6;

/** Returns undefined for a bad row, and for a row that holds only order-level values. */
export function readLine(
  cells: OrderCells,
  row: SortedRow,
  taxIncluded: boolean | undefined,
): ReadLine | undefined {
  const { mapping, values } = cells.context;
  const amountOf = (target: string) => summed(cells.ofRow(row, target, cells.asAmount));
  const isEmpty = (...targets: string[]) =>
    void cells.fault(row, `${headerOf(mapping, columnsOf(mapping, ...targets)[0]!)} is empty`);

  // If a spreadsheet has rounded a fallback id (1.2E+15), use the description instead of rejecting the row.
  const asProduct: Parse<string> = (text, at) =>
    isRounded(text) && at !== columnsOf(mapping, 'productNumber')[0] ? undefined : values.identifier(text);
  const description = joined(cells.ofRow(row, 'description', asText));
  const productNumber =
    joined(cells.ofRow(row, 'productNumber', asProduct)) ??
    description?.slice(0, MAX_KEY_LENGTH).toWellFormed();
  if (productNumber === undefined && mapping.layout?.summaryRows) return undefined;

  const [quantity, unitPrice, total] = [amountOf('quantity'), amountOf('unitPrice'), amountOf('lineTotal')];
  if (productNumber === undefined) {
    const hasPrice = [unitPrice, total].some((amount) => amount !== undefined && !decimal(amount).eq(0));
    return mapping.layout && !hasPrice ? undefined : isEmpty('productNumber', 'description');
  }
  if (quantity === undefined) return isEmpty('quantity');
  if (unitPrice === undefined && total === undefined) return isEmpty('unitPrice', 'lineTotal');

  if (mapping.layout?.defaults.lineTotal !== undefined && !decimal(quantity).eq(0))
    noteMissingPrice(cells, row);

  const line: ImportedLine = { productNumber, description, quantity, unitPrice: unitPrice ?? 0 };
  if (total !== undefined) {
    const [taxFactor, taxTotal, discountTotal] = ['taxFactor', 'taxTotal', 'discountTotal'].map(amountOf);
    if (taxFactor !== undefined) line.taxFactor = taxFactor;
    if (discountTotal !== undefined && !decimal(discountTotal).eq(0)) line.discountTotal = discountTotal;
    // The server computes the tax from `taxFactor` and adds it, so take it out of the file's total here.
    const addedTax = taxFactor !== undefined && taxIncluded === false ? (taxTotal ?? 0) : 0;
    setAmount(line, exactOf(decimal(total).minus(decimal(addedTax))), unitPrice === undefined);
  }
  line.dynamic = dynamicOf(cells, row);
  return { line, hasBothPrices: unitPrice !== undefined && total !== undefined && !mapping.layout?.verbatim };
}

function noteMissingPrice({ context: { mapping, findings } }: OrderCells, { line, cells }: SortedRow): void {
  const columns = columnsOf(mapping, 'lineTotal');
  if (columns.length === 0 || columns.some((at) => cells[at])) return;
  const usual = mapping.layout!.defaults.lineTotal;
  findings.warn(
    'PRICE_MISSING',
    (count) =>
      `${headerOf(mapping, columns[0]!)} is empty in ${counted(count, 'row')} with a quantity, as on line ${line}, and is taken as ${usual}.`,
  );
}

function setAmount(line: ImportedLine, amount: ExactNumber, lacksUnitPrice: boolean): void {
  const quantity = decimal(line.quantity);
  if (lacksUnitPrice && !quantity.eq(0)) {
    line.unitPrice = exactOf(divide(decimal(amount), quantity, UNIT_PRICE_DECIMALS));
  }
  if (!quantity.times(decimal(line.unitPrice)).eq(decimal(amount))) line.amount = amount;
}

function dynamicOf(cells: OrderCells, row: SortedRow): JsonObject | undefined {
  const { mapping, values } = cells.context;
  const asKept: Parse<string> = (text, at) => values.kept(text, at);
  const entries: [string, JsonValue][] = [];
  for (const [at, key] of mapping.kept) {
    const text = cells.cell(row, at, '', asKept);
    if (text !== undefined) entries.push([key, text]);
  }
  const whole = cells.ofRow(row, 'line.dynamic', cells.asJsonObject);
  if (row.dynamic !== undefined) whole.push(parseJson(row.dynamic) as JsonObject);
  for (const object of whole) for (const entry of Object.entries(object)) entries.push(entry);
  for (const target of cells.context.dynamicTargets.line) {
    const text = joined(cells.ofRow(row, target, asKept));
    if (text !== undefined) entries.push([target.slice(LINE_DYNAMIC.length), text]);
  }
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
