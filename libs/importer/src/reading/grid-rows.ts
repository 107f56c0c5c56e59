import { unguarded } from '#csv';
import { counted, quote } from '#wording';
import { columnsOf, type Mapping } from '../columns/mapping.js';
import type { Findings } from '../findings.js';
import { headerKey } from '../targets/header-keys.js';
import { AMOUNT_TARGETS, REQUIRED_TARGETS } from '../targets/targets.js';
import type { HeaderRow } from './header-row.js';
import { declaredDelimiterOf } from './lines.js';
import {
  cleanCell,
  filledWidth,
  inExponentForm,
  type BrokenRow,
  type GridRecord,
  type Row,
} from './table.js';

const TOTAL_WORD = '(grand |sub-? ?|order )?(totals?|sum|summe|gesamt|summa|totalt|totaal|totale)';
const TOTAL = new RegExp(`^${TOTAL_WORD}\\b\\D*$`, 'i');
const BARE_TOTAL = new RegExp(`^${TOTAL_WORD}:?$`, 'i');
const ROW_COUNT = /^\d+ (records?|rows?|orders?|lines?|results?|\p{L}+\(\p{L}+\))( |$)/iu;
const DECORATION = /^(```|~~~|#\s|[-=_*\s]+$)/;
const MAX_FOOTER_ROWS = 20;

const shapeOf = (text: string) => text.replace(/\d+/g, '9').replace(/\p{L}+/gu, 'a');
const firstAt = (places: number[], cells: string[]) => cells[places.find((at) => cells[at]) ?? -1] ?? '';
const hasDigitAt = (places: number[], cells: string[]) => places.some((at) => /\d/.test(cells[at] ?? ''));

/** Tells order lines from the other things that a saved table holds: titles, totals, repeated headers. */
export class GridRows {
  private readonly at: Record<
    'number' | 'date' | 'product' | 'description' | 'quantity' | 'price' | 'amounts',
    number[]
  >;
  private readonly headerKeys: string[];
  private last: { orderNumber: string; cells: string[] } | undefined;
  /** Rows of free text, held back: a footer if no order line follows, and otherwise bad rows. */
  private remarks: GridRecord[] = [];

  constructor(
    private readonly header: HeaderRow,
    private readonly mapping: Mapping,
    /** A row may leave out the cells after this many. */
    private readonly minimumWidth: number,
    private readonly findings: Findings,
  ) {
    this.at = {
      number: columnsOf(mapping, 'orderNumber'),
      date: columnsOf(mapping, 'createdAt'),
      product: columnsOf(mapping, 'productNumber'),
      description: columnsOf(mapping, 'description'),
      quantity: columnsOf(mapping, 'quantity'),
      price: columnsOf(mapping, 'unitPrice', 'lineTotal'),
      amounts: [...new Set(columnsOf(mapping, ...AMOUNT_TARGETS))],
    };
    this.headerKeys = header.headers.map(headerKey);
  }

  read(records: GridRecord[]): (Row | BrokenRow)[] {
    const rows: (Row | BrokenRow)[] = [];
    const clean = this.mapping.layout?.verbatim ? unguarded : cleanCell;
    for (const record of records) {
      record.cells = record.cells.map(clean);
      if (!this.isOrderLine(record) && this.skipOrHoldBack(record)) continue;
      if (this.remarks.length > 0) for (const remark of this.remarks.splice(0)) this.addRows(remark, rows);
      this.addRows(record, rows);
    }
    return rows;
  }

  skipRemarks(): void {
    for (const remark of this.remarks.splice(0)) this.skip(remark);
  }

  private isOrderLine({ line, cells }: GridRecord): boolean {
    const { at, header } = this;
    const { layout } = this.mapping;
    if (layout?.verbatim && line > header.line && hasDigitAt(at.amounts, cells)) return true;
    const number = firstAt(at.number, cells);
    if (number ? TOTAL.test(number) : !layout?.continuationRows) return false;
    if (this.isLabelledTotal(cells)) return false;
    if (!firstAt(at.product, cells) && BARE_TOTAL.test(firstAt(at.description, cells) || 'total'))
      return false;
    if (!hasDigitAt(at.quantity, cells)) return false;
    // Sorting a file can leave order lines above its header.
    return line > header.line || (line < header.line && hasDigitAt(at.price, cells));
  }

  /** A spreadsheet's row of totals adds up every column of numbers, the order numbers too, but has no date. */
  private isLabelledTotal(cells: string[]): boolean {
    const { date } = this.at;
    return date.length > 0 && !hasDigitAt(date, cells) && BARE_TOTAL.test(cells.find(Boolean) ?? '');
  }

  private skipOrHoldBack(record: GridRecord): boolean {
    const { line, cells } = record;
    const { at, header } = this;
    const filled = cells.filter((cell) => cell !== '');
    const [first] = filled;
    if (first === undefined || line === header.line) return true;
    if (declaredDelimiterOf(cells.join(header.delimiter))) return true;
    if (this.repeatsHeader(record)) {
      this.skipRemarks();
      return true;
    }
    const text = filled.join(' ');
    const number = firstAt(at.number, cells);
    const labels = this.mapping.layout ? [number] : [number, firstAt(at.product, cells)];
    const hasLabel = filled.some((cell) => (number && !TOTAL.test(number) ? BARE_TOTAL : TOTAL).test(cell));
    const isTotal =
      (hasLabel && labels.some((cell) => !cell || TOTAL.test(cell))) || this.isLabelledTotal(cells);
    const isUnits = this.last === undefined && !/\p{L}/u.test(number) && !/\d/.test(text);
    if (line < header.line || isTotal || isUnits || DECORATION.test(text)) {
      this.skip(record);
      return true;
    }
    const isUnlikeOrders =
      !hasDigitAt(at.amounts, cells) && shapeOf(number) !== shapeOf(this.last?.orderNumber ?? number);
    const isLoneRemark = filled.length === 1 && /\s|^\D+$/.test(first);
    const isRemark = ROW_COUNT.test(text) || (/\p{L}/u.test(text) && (isLoneRemark || isUnlikeOrders));
    if (!isRemark || this.remarks.length >= MAX_FOOTER_ROWS) return false;
    this.remarks.push(record);
    return true;
  }

  private repeatsHeader({ line, cells }: GridRecord): boolean {
    const keys = cells.slice(0, filledWidth(cells)).map(headerKey);
    if (keys.join() === this.headerKeys.join()) return true;
    const repeated = REQUIRED_TARGETS.filter((targets) =>
      columnsOf(this.mapping, ...targets).some((at) => keys.includes(this.headerKeys[at]!)),
    );
    if (repeated.length <= 2 || line < this.header.line) return false;
    throw new Error(
      `Line ${line} starts a table with other columns. Import each table from a file of its own.`,
    );
  }

  private skip({ line, cells }: GridRecord): void {
    const text = quote(cells.filter((cell) => cell !== '').join(' '));
    const kind = line < this.header.line ? 'above the header' : 'without an order line';
    this.findings.warn(
      line < this.header.line ? 'TITLE_ROWS' : 'OTHER_ROWS',
      (count) => `Skipped ${counted(count, 'row')} ${kind}, first on line ${line}: ${text}.`,
    );
  }

  private addRows(record: GridRecord, rows: (Row | BrokenRow)[]): void {
    const { line, cells, numbers } = record;
    const fault = this.faultOf(record);
    if (fault) return void rows.push({ line, reason: fault, orderNumbers: this.likelyOrderNumbers(cells) });

    const { length: width } = this.header.headers;
    while (cells.length < width) cells.push('');
    cells.length = width;
    const orderNumber = this.orderNumberOf(cells);
    if (orderNumber) this.last = { orderNumber, cells };
    for (const at of numbers ?? []) if (this.at.amounts.includes(at)) cells[at] = inExponentForm(cells[at]!);
    const { spread } = this.mapping;
    if (!spread) rows.push({ line, orderNumber, cells });
    else for (const each of spread.rowsOf(cells)) rows.push({ line, orderNumber, cells: each });
  }

  private faultOf({ line, cells, hasUnclosedQuote }: GridRecord): string | undefined {
    const { headers, delimiter } = this.header;
    if (hasUnclosedQuote) return 'A quote is opened and never closed';
    // Only CSV cells can shift, so a sheet needs no further checks.
    if (delimiter === undefined) return undefined;
    if (cells.length < this.minimumWidth || filledWidth(cells) > headers.length) {
      const hint =
        cells.length > headers.length ? `; text that holds ${quote(delimiter)} must be in quotes` : '';
      return `The row has ${counted(cells.length, 'cell')}, and the header ${headers.length}${hint}`;
    }
    if (cells.some((cell) => cell.includes('\n') && cell.split(delimiter).length >= headers.length)) {
      this.findings.warn(
        'ROWS_IN_CELL',
        `A quoted cell from line ${line} on holds what looks like further rows. Check it for a stray quote.`,
      );
    }
    return undefined;
  }

  /** A row with only a fallback order number joins the previous row's order if both have that same fallback. */
  private orderNumberOf(cells: string[]): string {
    const { last } = this;
    const at = this.at.number.find((place) => cells[place]);
    if (at === undefined) return (this.mapping.layout?.continuationRows && last?.orderNumber) || '';
    return at !== this.at.number[0] && last?.cells[at] === cells[at] ? last!.orderNumber : cells[at]!;
  }

  /** Guesses a broken row's order. Its cells have shifted, so the number's column is counted from both ends. */
  private likelyOrderNumbers(cells: string[]): string[] {
    const [at = 0] = this.at.number;
    const places = at === 0 ? [0] : [at, at + cells.length - this.header.headers.length];
    const candidates = [...new Set(places.map((place) => cells[place]?.replace(/^"|"$/g, '') ?? ''))].filter(
      Boolean,
    );
    if (!cells[at] && this.mapping.layout?.continuationRows && this.last) return [this.last.orderNumber];
    const likely = candidates.filter((text) => shapeOf(text) === shapeOf(this.last?.orderNumber ?? ''));
    return likely.length > 0 ? likely : candidates;
  }
}
