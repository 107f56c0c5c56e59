import { MAX_KEY_LENGTH } from '#contracts';
import type { Zone } from 'luxon';
import { quote } from '../../output/wording.js';
import type { ImportOptions } from '../options.js';
import { parseAmount, REMEMBERED_AMOUNTS } from './amount.js';
import { pickReading } from './convention.js';
import { currencyOf } from './currency.js';
import { instantOf, parseMoment } from './moment.js';
import type { Spelling } from './survey.js';

/** Its message continues a sentence that starts with the column's header. */
export class BadValue extends Error {}

export interface Money {
  /** A plain decimal. */
  value: string;
  currency: string | undefined;
}

const MAX_DIGITS = 60;

/** Reads cells in the way that the survey of their file settled on. */
export class ValueReader {
  private readonly amounts = new Map<string, Money>();
  private lastInstant = { text: '', value: '' };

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
    if (this.amounts.size < REMEMBERED_AMOUNTS) this.amounts.set(text, { value, currency });
    return { value, currency };
  }

  instant(text: string): string {
    if (text !== this.lastInstant.text) {
      const moment = parseMoment(text);
      const { dateFormat } = this.options;
      const date = pickReading(moment.dates, this.spelling.dateOrder, dateFormat !== undefined);
      if (date === undefined) {
        throw new BadValue(
          `is ${quote(text)}, which is not a date${dateFormat ? ` in the order ${dateFormat}` : ''}`,
        );
      }
      this.lastInstant = { text, value: instantOf(date, moment, this.zone) };
    }
    return this.lastInstant.value;
  }

  currency(text: string): string {
    const code = currencyOf(text) ?? /^[A-Z]{3}$/i.exec(text)?.[0].toUpperCase();
    if (code === undefined) throw new BadValue(`is ${quote(text)}, which is not a currency code`);
    return code;
  }

  identifier(text: string): string {
    if (text.length > MAX_KEY_LENGTH) throw new BadValue(`has more than ${MAX_KEY_LENGTH} characters`);
    if (/^\d[.,]\d+E\+\d+$/i.test(text)) {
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
