import { counted, formatCount, quote } from '#wording';
import { columnsOf, isOnlyPrice } from '../columns/mapping.js';
import type { Findings } from '../findings.js';
import type { Bill, Charge } from '../grouping/bill.js';
import { columnFlag } from '../targets/column-choices.js';
import { headerKey } from '../targets/header-keys.js';
import { BARE_TOTALS } from '../targets/header-names.js';
import { CHARGE_TARGETS, MONEY_TARGETS, ONCE_TARGETS, TOTAL_TARGETS } from '../targets/targets.js';
import { isRepeated, patternOf } from './column-patterns.js';
import type { MoneyStudy } from './study-money.js';
import type { Sums } from './sum-bill.js';
import { adviceFor, unusedColumns } from './unused-columns.js';

export interface SettledBill {
  bill: Bill;
  sums: Sums;
  /** Any difference from the stated total is small enough to be rounding. */
  isRounding: boolean;
  line: number;
}

/** If a larger share of orders does not add up, a wrong mapping is likelier than edits after the sale. */
const MAX_MISMATCH_SHARE = 0.25;

/** Says what in a file's money was assumed, did not add up, or was not used. */
export class MoneyWarnings {
  private checked = 0;
  private mismatched = 0;
  private readonly counted = new Set<number>();
  private readonly repeated: boolean[] = [];

  constructor(
    private readonly study: MoneyStudy,
    private readonly findings: Findings,
  ) {}

  observe({ bill, sums, isRounding, line }: SettledBill): void {
    const { missing } = sums;
    const { order, stated } = bill;
    const example = `order ${quote(order.orderNumber)} on line ${line}`;
    if (stated) this.checked++;
    if (!isRounding) this.mismatched++;
    if (!missing.eq(0)) {
      this.findings.warn(
        'TOTAL_UNEXPLAINED',
        (count) =>
          `The amounts of ${counted(count, 'order')} do not add up to the total that the file states. The stated total is kept, ` +
          `and the difference is an unexplained adjustment: ${missing.toFixed()} ${order.currencyCode} for ${example}.`,
      );
    }
    const isConfirmed = stated !== undefined && isRounding;
    if (!isConfirmed && !sums.linesFit) {
      this.findings.warn(
        'LINE_TOTAL_DIFFERS',
        (count) =>
          `${this.named('lineTotal')} is not quantity × ${this.named('unitPrice')} in ${counted(count, 'order')}, such as ${example}. ` +
          "It is used as the line's total; to go by the unit price, add --column lineTotal=",
      );
    }
    for (const [charge, amount] of sums.amounts) {
      if (amount.eq(0)) continue;
      this.counted.add(charge.at);
      if (!isConfirmed) this.warnOfAssumptions(charge, bill, sums, example);
    }
  }

  /** Call it after the last order. */
  finish(): void {
    const { mapping, evidence } = this.study;
    const allAddUp = this.checked > 0 && this.mismatched === 0;
    const unused = unusedColumns(this.study, this.counted).filter(
      // If all totals add up, only warn of discounts and tax, which the prices may include unnoticed.
      ([, target]) => !allAddUp || /discount|tax/i.test(target),
    );
    for (const [at, target] of unused) {
      this.findings.warn(
        `MONEY_UNUSED:${mapping.headers[at]}`,
        `The column ${quote(mapping.headers[at]!)} looks like money, but is not used. ${adviceFor(this.study, at, target)}`,
      );
    }
    if (this.mismatched <= this.checked * MAX_MISMATCH_SHARE || this.mismatched < Math.min(2, this.checked))
      return;
    const used = [...mapping.sources]
      .filter(([target]) => MONEY_TARGETS.includes(target) || target === 'quantity')
      .flatMap(([target, { columns }]) =>
        columns.flatMap((at) =>
          evidence.figures.has(at) && (!CHARGE_TARGETS[target] || this.counted.has(at))
            ? `${quote(mapping.headers[at]!)} as ${target}`
            : [],
        ),
      );
    const others = unused.map(([at]) => quote(mapping.headers[at]!));
    this.findings.warn(
      'MAPPING_SUSPECT',
      `${formatCount(this.mismatched)} of ${counted(this.checked, 'order')} ${this.mismatched === 1 ? 'does' : 'do'} not add up, so the mapping is probably wrong, ` +
        `or the file lacks a column. It uses ${used.join(', ')}${others.length > 0 ? `, and not ${others.join(', ')}` : ''}. Change it with --column.`,
    );
  }

  private named(target: string): string {
    const { mapping } = this.study;
    return quote(mapping.headers[columnsOf(mapping, target)[0]!] ?? target);
  }

  private isRepeated(at: number): boolean {
    const { mapping, evidence } = this.study;
    return (this.repeated[at] ??= isRepeated(patternOf(evidence.sample, at, mapping)));
  }

  private warnOfAssumptions(
    { at, kind, target, figures }: Charge,
    { order, stated }: Bill,
    { hypothesis }: Sums,
    example: string,
  ): void {
    const { mapping, hypotheses, evidence } = this.study;
    const header = mapping.headers[at]!;
    const mode = hypothesis[at]!;
    const { origin } = mapping.sources.get(target)!;
    const warn = (code: string, message: string) => this.findings.warn(`${code}:${header}`, message);
    const isAssumed = origin !== 'layout' && hypotheses.votesFor(at, mode) === 0;
    if (isAssumed && mode === 'fraction' && /percent|pct/.test(headerKey(header))) {
      warn(
        'RATE_ASSUMED',
        `${quote(header)} is read as fractions, so that 0.1 is 10%, since none of its values is above 1.`,
      );
    }
    if (isAssumed && mode === 'rows' && figures.length > 1 && this.isRepeated(at) && kind !== 'shipping') {
      warn(
        'MONEY_REPEATED',
        `${quote(header)} is the same on all rows of ${example}, and each row counts. To count it once, use ${columnFlag(ONCE_TARGETS[kind]!, header)}.`,
      );
    }
    if (
      !stated &&
      TOTAL_TARGETS.some((total) => mapping.layout?.columns[total]) &&
      (kind === 'tax' || kind === 'discount')
    ) {
      const how = kind === 'tax' ? hypothesis.tax : hypothesis.discounts;
      warn(
        'TOTAL_MISSING',
        `No total shows whether the prices of ${example} already have ${quote(header)}. It is taken as ${how}.`,
      );
    }
    const lineTotal = mapping.sources.get('lineTotal');
    const isBareTotal =
      lineTotal?.origin === 'guess' &&
      BARE_TOTALS.includes(headerKey(mapping.headers[lineTotal.columns[0]!]!));
    if (!stated && origin === 'name' && isBareTotal && isOnlyPrice(mapping, 'lineTotal')) {
      warn(
        'TOTAL_ASSUMED',
        `${quote(header)} is added to ${this.named('lineTotal')}, as in ${example}. If that already has it, add --column ${target}=`,
      );
    }
    const isTaxUnknown =
      typeof mapping.layout?.tax === 'object' &&
      !evidence.askedTax &&
      !hypotheses.declaredTax(order.currencyCode);
    if (kind === 'tax' && isTaxUnknown) {
      this.findings.warn(
        'TAX_ASSUMED',
        `Prices in ${order.currencyCode} are taken to include their tax, as in ${example}. If it comes on top, add --tax added.`,
      );
    }
  }
}
