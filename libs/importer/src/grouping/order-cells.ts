import { jsonObjectSchema } from '#contracts';
import type { ExactNumber, JsonObject } from '#json';
import { decimal, exactOf } from '#order-totals';
import { counted, quote } from '#wording';
import { headerOf, isOnlyPrice, type Mapping } from '../columns/mapping.js';
import type { Findings } from '../findings.js';
import type { Host } from '../host.js';
import { BadValue, type ValueReader } from '../survey/value-reader.js';
import { LINE_DYNAMIC, ORDER_DYNAMIC } from '../targets/targets.js';
import { isNullWord } from '../values/words.js';
import type { SortedRow } from './order-sorter.js';

/** Parses a non-empty cell. Returns undefined to skip the cell, and throws `BadValue` if it is invalid. */
export type Parse<Value> = (text: string, at: number, row: SortedRow) => Value | undefined;

export const asText: Parse<string> = (text) => text;

const NO_COLUMNS: number[] = [];

export interface CellContext {
  mapping: Mapping;
  values: ValueReader;
  findings: Findings;
  countries: Host['countries'];
  /** The mapping's targets that name a key of `dynamic`. */
  dynamicTargets: { line: string[]; order: string[] };
}

export function cellContextOf(
  mapping: Mapping,
  values: ValueReader,
  findings: Findings,
  { countries }: Host,
): CellContext {
  const under = (prefix: string) => [...mapping.sources.keys()].filter((target) => target.startsWith(prefix));
  return {
    mapping,
    values,
    findings,
    countries,
    dynamicTargets: { line: under(LINE_DYNAMIC), order: under(ORDER_DYNAMIC) },
  };
}

/** Reads one order's cells by target, and collects faults and disagreements between rows. */
export class OrderCells {
  /** The first reason for each bad row. */
  readonly faults = new Map<SortedRow, string>();
  /** The first line that contradicts an earlier one, by target. */
  readonly disagreements = new Map<string, number>();

  constructor(
    readonly rows: SortedRow[],
    readonly context: CellContext,
    /** The currency that --currency requires, or else the first that a row names. */
    public currency: string | undefined,
  ) {}

  fault(row: SortedRow, reason: string): void {
    if (!this.faults.has(row)) this.faults.set(row, reason);
  }

  cell<Value>(row: SortedRow, at: number, target: string, parse: Parse<Value>): Value | undefined {
    const text = row.cells[at]!;
    if (text === '' || this.meansEmpty(text, target, row)) return undefined;
    try {
      if (text.includes('\0')) throw new BadValue('holds a NUL character');
      return parse(text, at, row);
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      this.noteUnreadable(row, at, target, error.message);
      return undefined;
    }
  }

  /** A row's value for the target: from the first column that has one, or from all columns with `takesAll`. */
  ofRow<Value>(row: SortedRow, target: string, parse: Parse<Value>): Value[] {
    const source = this.context.mapping.sources.get(target);
    const values: Value[] = [];
    for (const at of source?.columns ?? NO_COLUMNS) {
      const value = this.cell(row, at, target, parse);
      if (value === undefined) continue;
      if (!source!.takesAll) return [value];
      values.push(value);
    }
    return values.length > 0 ? values : this.defaultOf(target, parse, row);
  }

  /** Like `ofRow`, for a value of the whole order. The first row that has a value wins. */
  ofOrder<Value>(target: string, parse: Parse<Value>, rows = this.rows): Value[] {
    const source = this.context.mapping.sources.get(target);
    const values: Value[] = [];
    for (const at of source?.columns ?? NO_COLUMNS) {
      let first: { text: string; value: Value } | undefined;
      for (const row of rows) {
        if (row.cells[at] === first?.text) continue;
        const value = this.cell(row, at, target, parse);
        if (value === undefined) continue;
        first ??= { text: row.cells[at]!, value };
        this.compare(target, first.value, value, row.line);
      }
      if (first && values.push(first.value) && !source!.takesAll) break;
    }
    return values.length > 0 ? values : this.defaultOf(target, parse, rows[0]!);
  }

  compare(target: string, first: unknown, later: unknown, line: number): void {
    if (first === later || this.disagreements.has(target)) return;
    if (JSON.stringify(first) !== JSON.stringify(later)) this.disagreements.set(target, line);
  }

  readonly asAmount: Parse<ExactNumber> = (text) => {
    const { value, currency } = this.context.values.amount(text);
    if (currency) this.noteCurrency(currency);
    return value;
  };

  readonly asJsonObject: Parse<JsonObject> = (text) => this.context.values.json(text, jsonObjectSchema);

  noteCurrency(currency: string): string {
    if ((this.currency ??= currency) === currency) return currency;
    throw new BadValue(`is in ${currency}, but its order is in ${this.currency}`);
  }

  private defaultOf<Value>(target: string, parse: Parse<Value>, row: SortedRow): Value[] {
    const usual = this.context.mapping.layout?.defaults[target];
    if (usual === undefined) return [];
    try {
      return [parse(usual, -1, row)].filter((value) => value !== undefined);
    } catch (cause) {
      throw cause instanceof BadValue
        ? new Error(`The layout's default ${target} ${cause.message}`, { cause })
        : cause;
    }
  }

  /** An unreadable cell rejects its order, but only warns if the column's target was guessed. */
  private noteUnreadable(row: SortedRow, at: number, target: string, what: string): void {
    const { mapping, findings } = this.context;
    const header = headerOf(mapping, at);
    if (mapping.sources.get(target)?.origin !== 'guess' || isOnlyPrice(mapping, target))
      return this.fault(row, `${header} ${what}`);
    findings.warn(
      `CELL_UNREAD:${header}`,
      (count) => `Passed over ${counted(count, 'cell')}, as on line ${row.line}: ${header} ${what}.`,
    );
  }

  private meansEmpty(text: string, target: string, { line }: SortedRow): boolean {
    const { mapping, findings } = this.context;
    const { layout } = mapping;
    if (layout?.empty[target]?.includes(text) || layout?.empty['*']?.includes(text)) return true;
    if (layout?.verbatim || !isNullWord(text)) return false;
    findings.warn(
      'NULL_CELLS',
      (count) => `Read ${quote(text)} as empty in ${counted(count, 'cell')}, as on line ${line}.`,
    );
    return true;
  }
}

export const joined = (texts: string[], separator = ', ') =>
  texts.length > 1 ? texts.join(separator) : texts[0];

export function summed(amounts: ExactNumber[]): ExactNumber | undefined {
  return amounts.length > 1
    ? exactOf(amounts.map(decimal).reduce((sum, each) => sum.plus(each)))
    : amounts[0];
}
