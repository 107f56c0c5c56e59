import { isExactNumber, isJsonObject, numberText, type JsonObject, type JsonValue } from '#json';
import Big from 'big.js';
import { columnsOf, type Mapping } from '../../columns/mapping.js';
import { AMOUNT_TARGETS, CHARGE_TARGETS, JSON_TARGETS } from '../../targets/targets.js';
import { cleanCell, inExponentForm, type BrokenRow, type Row } from '../table.js';
import { flattenRecord, valuesAt, type Fields, type FlatRecord } from './json-fields.js';
import type { JsonRecord } from './json-records.js';

interface CellRule {
  header: string;
  form: 'amount' | 'json' | 'text';
  /** The column is guessed or only inspected, so a value of the wrong type is not an error. */
  isTentative: boolean;
  /** The value may be a list of discounts, taxes or fees. */
  isCharge: boolean;
}

/** `[{code, amount}, …]` as its amounts. */
const amountsIn = (values: JsonValue[]) =>
  values
    .flat()
    .map((each) => (isJsonObject(each) ? (each.amount ?? each.price ?? each.total ?? each) : each));

const isBlank = (value: JsonValue) =>
  value === null || value === '' || (Array.isArray(value) && value.length === 0);

export class JsonRows {
  private readonly rules: CellRule[];
  private readonly numberPlaces: number[];

  constructor(
    private readonly mapping: Mapping,
    /** The keys that do not go to `dynamic`. */
    private readonly consumed: ReadonlySet<string>,
  ) {
    const amounts = [...columnsOf(mapping, ...AMOUNT_TARGETS), ...mapping.moneyLike.keys()];
    const firm = [...mapping.sources.values()].flatMap(({ origin, columns }) =>
      origin === 'guess' ? [] : columns,
    );
    const json = columnsOf(mapping, ...JSON_TARGETS);
    const charges = [...columnsOf(mapping, ...Object.keys(CHARGE_TARGETS)), ...mapping.moneyLike.keys()];
    this.rules = mapping.headers.map((header, at) => ({
      header,
      form: json.includes(at) ? 'json' : amounts.includes(at) ? 'amount' : 'text',
      isTentative: !firm.includes(at),
      isCharge: charges.includes(at),
    }));
    this.numberPlaces = columnsOf(mapping, 'orderNumber');
  }

  read(record: JsonRecord): (Row | BrokenRow)[] {
    const flat = 'fault' in record ? record.fault : flattenRecord(record.value, this.mapping.layout?.lines);
    if (typeof flat === 'string') return [this.broken(record, flat)];
    return flat.lines.map((fields, index) => {
      const cells: string[] = [];
      for (const rule of this.rules) {
        // A long JSON value of the order is not repeated for each line.
        const isRepeat = rule.form === 'json' && index > 0 && !fields.has(rule.header);
        const cell = isRepeat ? '' : this.cellOf(valuesAt(rule.header, fields, flat.order), rule);
        if (cell === undefined) return this.broken(record, `${rule.header} must be text or a number`);
        cells.push(cell);
      }
      const orderNumber = cells[this.numberPlaces.find((at) => cells[at]) ?? -1] ?? '';
      const startsOrder = index === 0 && this.mapping.layout?.lines !== undefined;
      return {
        line: record.line,
        orderNumber,
        cells,
        ...this.keptOf(flat, fields, index),
        startsOrder,
      };
    });
  }

  /** Several amounts, such as those of an order's shipping lines, are added up. */
  private cellOf(found: JsonValue[], { form, isTentative, isCharge }: CellRule): string | undefined {
    const values = (isCharge ? amountsIn(found) : found).filter((value) => value !== null && value !== '');
    if (values.length === 0) return '';
    if (form === 'json') return JSON.stringify(values[0]);
    if (values.some((value) => typeof value === 'object' && !isExactNumber(value))) {
      return isTentative || values.every(isBlank) ? '' : undefined;
    }
    const texts = values.map((value) =>
      isExactNumber(value) ? numberText(value) : `${value as string | boolean}`,
    );
    if (form === 'amount' && texts.length > 1 && texts.every((text) => /^-?\d+(\.\d+)?$/.test(text))) {
      return texts.reduce((sum, text) => sum.plus(text), new Big(0)).toExponential();
    }
    if (form === 'amount' && texts.length === 1 && isExactNumber(values[0])) return inExponentForm(texts[0]!);
    return this.mapping.layout?.verbatim ? texts.join(', ') : cleanCell(texts.join(', '));
  }

  private keptOf(
    { order }: FlatRecord,
    fields: Fields,
    index: number,
  ): Pick<Row, 'dynamic' | 'orderDynamic'> {
    const linesPath = this.mapping.layout?.lines;
    const others = (all: Fields, prefix = ''): JsonObject =>
      Object.fromEntries(
        [...all]
          .filter(([key, value]) => !this.consumed.has(key) && (linesPath ? !isBlank(value) : value !== null))
          .map(([key, value]) => [key.startsWith(prefix) ? key.slice(prefix.length) : key, value]),
      );
    const take = (from: JsonObject, key: string) => {
      const value = from[key];
      return isJsonObject(value) && delete from[key] ? value : undefined;
    };
    const line = others(fields, linesPath ? `${linesPath}.` : '');
    const [own, ofOrder] = [take(line, 'dynamic'), take(line, 'order.dynamic')];
    const jsonOf = (object: JsonObject) =>
      Object.keys(object).length > 0 ? JSON.stringify(object) : undefined;
    return {
      dynamic: jsonOf({ ...line, ...own }),
      orderDynamic: jsonOf({ ...(index === 0 && others(order)), ...ofOrder }),
    };
  }

  private broken(record: JsonRecord, reason: string): BrokenRow {
    const text = 'value' in record ? JSON.stringify(record.value) : (record.text ?? '');
    const path = this.mapping.headers[this.numberPlaces[0]!] ?? '';
    const key = RegExp.escape(path.slice(path.lastIndexOf('.') + 1));
    const value = new RegExp(`["']?${key}["']?\\s*:\\s*(?:["']([^"']+)|([\\d.]+))`).exec(text);
    return { line: record.line, reason, orderNumbers: value ? [(value[1] ?? value[2]!).trim()] : [] };
  }
}
