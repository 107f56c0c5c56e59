import { quote } from '#wording';
import { columnsOf } from '../columns/mapping.js';
import type { Findings } from '../findings.js';
import type { ImportOptions } from '../options.js';
import type { Row, Table } from '../reading/table.js';
import { AMOUNT_TARGETS, isDynamicTarget } from '../targets/targets.js';
import { parseAmount, REMEMBERED_AMOUNTS, withoutPercent, type DecimalMark } from '../values/amount.js';
import { DATE_ORDERS, type DateOrder } from '../values/calendar-date.js';
import { Convention, type CellExample } from '../values/convention.js';
import { currencyOf } from '../values/currency.js';
import { parseClock, parseMoment } from '../values/moment.js';
import { booleanOf, isNoValue } from '../values/words.js';

/** How a file writes its values. */
export interface Spelling {
  decimal: DecimalMark | undefined;
  dateOrder: DateOrder | undefined;
  /** The currency of the file's amounts, if they name just one. */
  currency: string | undefined;
  /** Columns kept in `dynamic` whose values are all dates, or all decimals, in a local spelling. */
  respelled: Map<number, 'date' | 'decimal'>;
}

/** A summary of the values in a money column. */
export interface Figures {
  /** The largest absolute value. Approximate, since the decimal mark is not yet known. */
  largest: number;
  percentSigns: 'none' | 'some' | 'all';
}

/** What the values of a guessed column must be for the guess to stand. */
const FITS: Record<string, (text: string) => boolean> = {
  createdTime: (text) => parseClock(text) !== undefined,
  cancelledAt: (text) => Object.keys(parseMoment(text).dates).length > 0 || booleanOf(text) !== undefined,
  paidAt: (text) => booleanOf(text) !== undefined,
  taxIncluded: (text) => booleanOf(text) !== undefined,
};

type Observer = (text: string, line: number) => void;

/** A column is no longer inspected once its misfits outnumber its fitting values by this many. */
const MAX_MISFITS = 100;
const SHARED_SIGN = /[$¥]|kr|fr/i;
const COMMA_DECIMAL = /^-?\d+(,\d+)?$/;
const LOCAL_DATE = /^(?!\d{4}-)(?=.*\b\d{4}\b|\d+\/\d+\/\d\d\b).*\d\D+\d/;

const cite = ({ line, header, text }: CellExample) => `${header} on line ${line} is ${quote(text)}`;

/** A first pass over all rows that learns the file's formats. Only the last row may show what 03/04/2024 means. */
export class Survey {
  readonly figures = new Map<number, Figures>();
  /** By column: the number of values that fit its header, minus the number that do not. */
  private readonly fit = new Map<number, number>();
  private readonly decimal = new Convention<DecimalMark>(['.', ',']);
  private readonly dates = new Convention(DATE_ORDERS);
  private readonly currencies = new Set<string | undefined>();
  private readonly keptColumns = new Map<number, { dates?: Convention<DateOrder>; hasComma?: boolean }>();
  private readonly observers: Observer[][];
  private readonly previous: string[] = [];

  constructor(private readonly table: Table) {
    const { mapping } = table;
    const { headers, sources, kept, moneyLike } = mapping;
    this.observers = headers.map(() => []);
    const watch = (places: Iterable<number>, observerOf: (header: string, at: number) => Observer) => {
      for (const at of new Set(places)) this.observers[at]!.push(observerOf(headers[at]!, at));
    };
    const amounts = columnsOf(mapping, ...AMOUNT_TARGETS);
    watch([...amounts, ...moneyLike.keys()], (header, at) =>
      this.amountObserver(header, at, amounts.includes(at)),
    );
    watch(
      columnsOf(mapping, 'createdAt'),
      (header) => (text, line) => this.dates.observe(parseMoment(text).dates, { line, header, text }),
    );
    watch(columnsOf(mapping, 'currencyCode'), () => (text) => {
      const code = currencyOf(text);
      if (code) this.currencies.add(code);
    });
    const dynamic = columnsOf(mapping, ...[...sources.keys()].filter(isDynamicTarget));
    watch([...kept.keys(), ...dynamic], (header, at) => this.keptObserver(header, at));
    for (const [target, fits] of Object.entries(FITS)) {
      if (sources.get(target)?.origin !== 'guess') continue;
      watch(columnsOf(mapping, target), (_header, at) => (text) => {
        if (!isNoValue(text) && !this.isHopeless(at)) this.count(at, fits(text));
      });
    }
  }

  observe({ line, cells }: Row): void {
    for (let at = 0; at < cells.length; at++) {
      const text = cells[at]!;
      if (text === '' || text === this.previous[at]) continue;
      this.previous[at] = text;
      for (const observer of this.observers[at]!) observer(text, line);
    }
  }

  /** Throws where a value could be read in two ways and nothing says which. */
  settle(options: ImportOptions, findings: Findings): Spelling {
    const decimal = options.decimal ?? this.settleDecimal(findings);
    const dateOrder = options.dateFormat ?? this.settleDateOrder(findings);
    const respelled: Spelling['respelled'] = new Map();
    for (const [at, { dates, hasComma }] of this.keptColumns) {
      const isReadable = dates && (dateOrder ? dates.possible.includes(dateOrder) : !dates.doubt);
      if (isReadable) respelled.set(at, 'date');
      else if (hasComma && decimal === ',') respelled.set(at, 'decimal');
    }
    const currency = this.currencies.size === 1 ? [...this.currencies][0] : undefined;
    return { decimal, dateOrder, currency, respelled };
  }

  /** Half of the column's values or more are not what its header suggests. */
  isMisfit(at: number): boolean {
    return (this.fit.get(at) ?? 1) <= 0;
  }

  private isHopeless(at: number): boolean {
    return (this.fit.get(at) ?? 0) < -MAX_MISFITS;
  }

  private count(at: number, fits: boolean): void {
    this.fit.set(at, (this.fit.get(at) ?? 0) + (fits ? 1 : -1));
  }

  private amountObserver(header: string, at: number, isRead: boolean): Observer {
    const seen = new Set<string>();
    return (text, line) => {
      if (seen.has(text) || (!isRead && this.isHopeless(at))) return;
      if (seen.size < REMEMBERED_AMOUNTS && text.length <= 12) seen.add(text);
      const { number, isPercent } = withoutPercent(text);
      const { readings, currency } = parseAmount(number);
      const value = readings['.'] ?? readings[','];
      if (!isNoValue(text)) this.count(at, value !== undefined);
      if (value === undefined) return;
      if (isRead) this.decimal.observe(readings, { line, header, text });
      // An ambiguous sign such as $ adds `undefined`, so that another row's currency is not assumed for the file.
      if (isRead && (currency || SHARED_SIGN.test(number))) this.currencies.add(currency);

      if (Number(value) === 0) return;
      const signs = isPercent ? 'all' : 'none';
      const { largest = 0, percentSigns = signs } = this.figures.get(at) ?? {};
      this.figures.set(at, {
        largest: Math.max(largest, Math.abs(Number(value))),
        percentSigns: percentSigns === signs ? signs : 'some',
      });
    };
  }

  /** Follows a column for as long as all of its values are dates, or all are numbers. */
  private keptObserver(header: string, at: number): Observer {
    let isText = false;
    return (text, line) => {
      if (isText) return;
      const known = this.keptColumns.get(at);
      const dates = LOCAL_DATE.test(text.slice(0, 100)) ? parseMoment(text).dates : {};
      if (Object.keys(dates).length > 0 && (!known || known.dates)) {
        const convention = known?.dates ?? new Convention(DATE_ORDERS);
        convention.observe(dates, { line, header, text });
        this.keptColumns.set(at, { dates: convention });
      } else if (COMMA_DECIMAL.test(text) && !known?.dates) {
        this.keptColumns.set(at, { hasComma: known?.hasComma || text.includes(',') });
      } else {
        this.keptColumns.delete(at);
        isText = true;
      }
    };
  }

  private settleDecimal(findings: Findings): DecimalMark | undefined {
    const { doubt, settled, contradiction } = this.decimal;
    const both = contradiction?.map(cite).join(', but ');
    if (both) findings.warn('MIXED_DECIMALS', `The file has both decimal marks: ${both}.`);
    if (settled || !doubt) return settled;

    const { '.': withPoint, ',': withComma } = parseAmount(withoutPercent(doubt.text).number).readings;
    // Programs that write decimal commas separate their cells with semicolons.
    const isPointLikely = !both && this.table.delimiter !== ';';
    const { layout } = this.table.mapping;
    if (isPointLikely && layout?.verbatim) return '.';
    // A shop that writes 1,500 and never a decimal has a currency without cents.
    if (isPointLikely && (layout || doubt.text.includes('.'))) {
      const advice = `If it means ${withComma}, add --decimal comma.`;
      findings.warn('DECIMAL_ASSUMED', `${cite(doubt)}, which is read as ${withPoint}. ${advice}`);
      return '.';
    }
    throw new Error(
      `The numbers are ambiguous: ${cite(doubt)}, and ${both ? `the file has both marks (${both})` : 'no other number shows the decimal mark'}. ` +
        `Add --decimal point to read it as ${withPoint}, or --decimal comma for ${withComma}.`,
    );
  }

  private settleDateOrder(findings: Findings): DateOrder | undefined {
    const { doubt, contradiction } = this.dates;
    const witnesses = [...this.keptColumns.values()].flatMap(({ dates }) => dates ?? []);
    let { possible } = this.dates;
    const prefer = (isLikely: (order: DateOrder) => boolean) => {
      if (possible.some(isLikely)) possible = possible.filter(isLikely);
    };
    for (const witness of witnesses) prefer((order) => witness.possible.includes(order));
    // Only dashes go with a two-digit year in front, and dots go with the day in front.
    if (doubt && !/^\d+-/.test(doubt.text)) prefer((order) => order !== 'ymd');
    if (doubt && /^\d+\./.test(doubt.text)) prefer((order) => order === 'dmy');
    if (possible.length === 1) return possible[0];
    if (!doubt) return undefined;

    const { dates } = parseMoment(doubt.text);
    const usual = this.table.mapping.layout?.dates;
    if (usual && possible.includes(usual)) {
      const advice = 'If that is wrong, add --date-format.';
      findings.warn(
        'DATE_ORDER_ASSUMED',
        `${cite(doubt)}, which this layout reads as ${dates[usual]}. ${advice}`,
      );
      return usual;
    }
    const flags = Object.entries(dates).map(([order, date]) => `--date-format ${order} for ${date}`);
    const why = contradiction
      ? `other dates disagree (${contradiction.map(cite).join(', but ')})`
      : 'no other date shows which number is the day';
    throw new Error(`The dates are ambiguous: ${cite(doubt)}, and ${why}. Add ${flags.join(', or ')}.`);
  }
}
