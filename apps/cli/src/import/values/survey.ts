import { quote } from '../../output/wording.js';
import { AMOUNT_TARGETS } from '../columns/targets.js';
import type { Findings } from '../findings.js';
import type { ImportOptions } from '../options.js';
import type { Row, Table } from '../reading/table.js';
import { parseAmount, REMEMBERED_AMOUNTS, type DecimalMark } from './amount.js';
import { DATE_ORDERS, type DateOrder } from './calendar-date.js';
import { Convention, type Sighting } from './convention.js';
import { parseMoment } from './moment.js';

/** How a file writes its values. */
export interface Spelling {
  decimal: DecimalMark | undefined;
  dateOrder: DateOrder | undefined;
  /** The currency of the file's amounts, if they name just one. */
  currency: string | undefined;
  /** Columns kept in `dynamic` whose values are all dates, or all decimals, in a local spelling. */
  respelled: Map<number, 'date' | 'decimal'>;
}

type Observer = (text: string, line: number) => void;

const COMMA_DECIMAL = /^-?\d+(,\d+)?$/;
const LOCAL_DATE = /^(?!\d{4}-)(?=.*\b\d{4}\b|\d+\/\d+\/\d\d\b).*\d\D+\d/;

const cite = ({ line, header, text }: Sighting) => `${header} on line ${line} is ${quote(text)}`;

/** Looks at every row before any is read, since the last one may be the one that settles 03/04/2024. */
export class Survey {
  private readonly decimal = new Convention<DecimalMark>(['.', ',']);
  private readonly dates = new Convention(DATE_ORDERS);
  private readonly currencies = new Set<string>();
  private readonly keptColumns = new Map<number, { dates?: Convention<DateOrder>; hasComma?: boolean }>();
  private readonly observers: (Observer | undefined)[];
  private readonly previous: string[] = [];

  constructor(private readonly table: Table) {
    this.observers = table.columns.map(({ header, targets }, at) => {
      if (targets.some((target) => AMOUNT_TARGETS.includes(target))) return this.amountObserver(header);
      if (targets.includes('createdAt')) {
        return (text, line) => this.dates.observe(parseMoment(text).dates, { line, header, text });
      }
      return targets.every((target) => target.includes('dynamic.'))
        ? this.keptObserver(header, at)
        : undefined;
    });
  }

  observe({ line, cells }: Row): void {
    for (const [at, text] of cells.entries()) {
      if (text === '' || text === this.previous[at]) continue;
      this.previous[at] = text;
      this.observers[at]?.(text, line);
    }
  }

  /** Throws where a value could be read in two ways and nothing says which. */
  settle(options: ImportOptions, findings: Findings): Spelling {
    const decimal = options.decimal ?? this.settleDecimal(findings);
    const dateOrder = options.dateFormat ?? this.settleDateOrder();
    const respelled: Spelling['respelled'] = new Map();
    for (const [at, { dates, hasComma }] of this.keptColumns) {
      const isReadable = dates && (dateOrder ? dates.possible.includes(dateOrder) : !dates.doubt);
      if (isReadable) respelled.set(at, 'date');
      else if (hasComma && decimal === ',') respelled.set(at, 'decimal');
    }
    const currency = this.currencies.size === 1 ? [...this.currencies][0] : undefined;
    return { decimal, dateOrder, currency, respelled };
  }

  private amountObserver(header: string): Observer {
    const seen = new Set<string>();
    return (text, line) => {
      if (seen.has(text)) return;
      if (seen.size < REMEMBERED_AMOUNTS && text.length <= 12) seen.add(text);
      const { readings, currency } = parseAmount(text);
      this.decimal.observe(readings, { line, header, text });
      if (currency) this.currencies.add(currency);
    };
  }

  /** Follows a column for as long as all of its values are dates, or all are numbers. */
  private keptObserver(header: string, at: number): Observer {
    return (text, line) => {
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
        this.observers[at] = undefined;
      }
    };
  }

  private settleDecimal(findings: Findings): DecimalMark | undefined {
    const { doubt, settled, contradiction } = this.decimal;
    const both = contradiction?.map(cite).join(', but ');
    if (both) findings.warn('MIXED_DECIMALS', () => `The file has both decimal marks: ${both}.`);
    if (settled || !doubt) return settled;

    const { '.': withPoint, ',': withComma } = parseAmount(doubt.text).readings;
    // Programs that write decimal commas separate their cells with semicolons.
    if (!both && doubt.text.includes('.') && this.table.delimiter !== ';') {
      const advice = `If it means ${withComma}, add --decimal comma.`;
      findings.warn('DECIMAL_ASSUMED', () => `${cite(doubt)}, which is read as ${withPoint}. ${advice}`);
      return '.';
    }
    throw new Error(
      `The numbers are ambiguous: ${cite(doubt)}, and ${both ? `the file has both marks (${both})` : 'no other number shows the decimal mark'}. ` +
        `Add --decimal point to read it as ${withPoint}, or --decimal comma for ${withComma}.`,
    );
  }

  private settleDateOrder(): DateOrder | undefined {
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
    const flags = Object.entries(dates).map(([order, date]) => `--date-format ${order} for ${date}`);
    const why = contradiction
      ? `other dates disagree (${contradiction.map(cite).join(', but ')})`
      : 'no other date shows which number is the day';
    throw new Error(`The dates are ambiguous: ${cite(doubt)}, and ${why}. Add ${flags.join(', or ')}.`);
  }
}
