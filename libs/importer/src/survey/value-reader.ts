import { MAX_KEY_LENGTH, validate } from '#contracts';
import { exactNumber, parseRequestJson, type ExactNumber } from '#json';
import { messageOf, quote } from '#wording';
import type { Zone } from 'luxon';
import type { z } from 'zod';
import type { ImportOptions } from '../options.js';
import { parseAmount, REMEMBERED_AMOUNTS } from '../values/amount.js';
import { pickReading } from '../values/convention.js';
import { currencyOf } from '../values/currency.js';
import { instantOf, parseClock, parseMoment } from '../values/moment.js';
import { booleanOf } from '../values/words.js';
import { zoneInCell } from '../values/zone.js';
import type { Spelling } from './survey.js';

/** Its message continues a sentence that starts with the column's header. */
export class BadValue extends Error {}

export interface Money {
  value: ExactNumber;
  currency: string | undefined;
}

const MAX_DIGITS = 60;

/** Whether a spreadsheet has rounded a long number to a form such as 1.23E+15. */
export const isRounded = (text: string) => /^\d[.,]\d+E\+\d+$/i.test(text);

/** Reads cells in the way that the survey of their file settled on. */
export class ValueReader {
  private readonly amounts = new Map<string, Money>();
  private lastZone: { text: string; zone: Zone | undefined } | undefined;

  constructor(
    private readonly spelling: Spelling,
    private readonly options: ImportOptions,
    private readonly zone: Zone,
  ) {}

  amount(text: string): Money {
    const known = this.amounts.get(text);
    if (known) return known;
    const { readings, currency } = parseAmount(text);
    const value = pickReading(readings, this.spelling.decimal, this.options.decimal !== undefined);
    if (value === undefined) {
      const hint = Object.keys(readings).length > 0 ? ' with the decimal mark of --decimal' : '';
      throw new BadValue(`is ${quote(text)}, which is not a number${hint}`);
    }
    if (value.length > MAX_DIGITS) throw new BadValue(`has more than ${MAX_DIGITS} digits`);
    const money = { value: exactNumber(value), currency };
    if (this.amounts.size < REMEMBERED_AMOUNTS) this.amounts.set(text, money);
    return money;
  }

  /** `clock` is the time of day from a column of its own, and `zone` the zone of a time that names none. */
  instant(text: string, clock: string | undefined, zone = this.zone): string {
    let moment = parseMoment(text);
    const { dateFormat } = this.options;
    const date = pickReading(moment.dates, this.spelling.dateOrder, dateFormat !== undefined);
    if (date === undefined) {
      throw new BadValue(
        `is ${quote(text)}, which is not a date${dateFormat ? ` in the order ${dateFormat}` : ''}`,
      );
    }
    const hasNoTime = /^(00:00:00(\.0*)?)?$/.test(moment.time ?? '');
    if (clock !== undefined && hasNoTime) moment = { ...moment, ...parseClock(clock) };
    return instantOf(date, moment, zone);
  }

  clock(text: string): string {
    if (parseClock(text)) return text;
    throw new BadValue(`is ${quote(text)}, which is not a time of day`);
  }

  /** An unknown zone falls back to --timezone, if that is given. */
  timeZone(text: string): Zone {
    if (text !== this.lastZone?.text) this.lastZone = { text, zone: zoneInCell(text) };
    if (this.lastZone.zone || this.options.timezone) return this.lastZone.zone ?? this.zone;
    throw new BadValue(`is ${quote(text)}, which is not a known time zone. Name the zone with --timezone`);
  }

  boolean(text: string): boolean {
    const value = booleanOf(text);
    if (value === undefined) throw new BadValue(`is ${quote(text)}, which is neither true nor false`);
    return value;
  }

  json<Schema extends z.ZodType>(text: string, schema: Schema): z.output<Schema> {
    try {
      return validate(schema, parseRequestJson(text));
    } catch (error) {
      throw new BadValue(`does not hold the JSON that it should (${messageOf(error)})`);
    }
  }

  currency(text: string): string {
    const code = currencyOf(text) ?? /^[A-Z]{3}$/i.exec(text)?.[0].toUpperCase();
    if (code === undefined) throw new BadValue(`is ${quote(text)}, which is not a currency code`);
    return code;
  }

  identifier(text: string): string {
    if (text.length > MAX_KEY_LENGTH) throw new BadValue(`has more than ${MAX_KEY_LENGTH} characters`);
    if (isRounded(text)) {
      throw new BadValue(`is ${quote(text)}, a number whose last digits a spreadsheet has dropped`);
    }
    return text;
  }

  /** Text for `dynamic`: as written, but dates and decimals in the spelling that a defined field reads. */
  kept(text: string, column: number): string {
    const kind = this.spelling.respelled.get(column);
    if (kind === undefined) return text;
    if (kind === 'decimal') return text.replace(',', '.');
    const moment = parseMoment(text);
    const date = pickReading(moment.dates, this.spelling.dateOrder, false);
    if (date === undefined) return text;
    return moment.time === undefined ? date : instantOf(date, moment, this.zone);
  }
}
