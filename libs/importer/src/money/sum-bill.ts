import { decimal, divide, minorUnitOf } from '#order-totals';
import Big from 'big.js';
import type { Bill, Charge, Figure } from '../grouping/bill.js';
import { totalOf } from '../grouping/imported-order.js';

/** How a charge column counts: summed over rows, once per order, as a rate on each line, or not at all. */
export type ChargeMode = 'rows' | 'once' | 'fraction' | 'percent' | 'off';

/** One way to read a bill: a mode for each charge column, and whether line amounts include tax and discounts. */
export interface Hypothesis {
  tax: 'added' | 'included';
  discounts: 'subtracted' | 'included';
  [column: number]: ChargeMode;
}

export interface Sums {
  hypothesis: Hypothesis;
  /** What each charge that counts comes to. A discount is positive here. */
  amounts: Map<Charge, Big>;
  discountByRow: Big[];
  total: Big;
  /** The stated total minus the computed one. */
  missing: Big;
  /** Line totals equal quantity × unit price, allowing for the discounts and tax that they include. */
  linesFit: boolean;
}

const ZERO = new Big(0);
/** In the currency's minor unit. */
const MAX_ROUNDING = 50;

export const sum = (amounts: Big[]) => amounts.reduce((total, amount) => total.plus(amount), ZERO);

/** Adds up one bill under any number of hypotheses. */
export class BillSummer {
  /** The largest difference that rounded unit prices and rates can explain. */
  readonly tolerance: Big;
  /** The sum of line totals minus the sum of quantity × unit price. */
  readonly lineGap: Big;
  private readonly minorUnit: number;
  private readonly lineAmounts: Big[];
  private readonly listPrices: (Big | undefined)[];
  private readonly lineSum: Big;
  private readonly bases = new Map<boolean, Big>();

  constructor(private readonly bill: Bill) {
    const { rows, order } = bill;
    const listPrices = rows.map(
      (row) => row && decimal(row.line.quantity).times(decimal(row.line.unitPrice)),
    );
    this.lineAmounts = rows.map((row, at) =>
      row?.line.amount === undefined ? (listPrices[at] ?? ZERO) : decimal(row.line.amount),
    );
    this.listPrices = listPrices.map((price, at) => (rows[at]?.hasBothPrices ? price : undefined));
    this.lineSum = sum(this.lineAmounts);
    this.lineGap = sum(
      this.listPrices.flatMap((price, at) => (price ? this.lineAmounts[at]!.minus(price) : [])),
    );
    this.minorUnit = minorUnitOf(order.currencyCode);
    const pieces = order.orderLines.reduce(
      (count, line) => count + Math.max(1, decimal(line.quantity).abs().toNumber()),
      0,
    );
    this.tolerance = new Big(`${Math.min(MAX_ROUNDING, Math.ceil(pieces / 2) + 1)}e-${this.minorUnit}`);
  }

  /** Line totals are closer to zero than quantity × unit price, as when they include a discount. */
  get areLinesReduced(): boolean {
    return this.lineGap.abs().gt(this.tolerance) && this.lineGap.lt(0) === this.lineSum.gte(0);
  }

  sum(hypothesis: Hypothesis): Sums {
    const { charges, stated } = this.bill;
    const amounts = new Map<Charge, Big>();
    const counting = charges.filter(({ at }) => hypothesis[at] !== 'off');
    let discountByRow = this.lineAmounts.map(() => ZERO);
    for (const charge of counting.filter(({ kind }) => kind === 'discount')) {
      const shares = this.discountShares(charge, hypothesis);
      discountByRow = discountByRow.map((earlier, at) => earlier.plus(shares[at]!));
      amounts.set(charge, sum(shares));
    }
    for (const charge of counting.filter(({ kind }) => kind !== 'discount')) {
      amounts.set(charge, this.amountOf(charge, hypothesis, discountByRow));
    }

    const sumOf = (...kinds: string[]) =>
      sum([...amounts].flatMap(([{ kind }, amount]) => (kinds.includes(kind) ? amount : [])));
    const [discount, tax] = [sumOf('discount'), sumOf('tax')];
    const [isTaxIncluded, isDiscountIncluded] = [
      hypothesis.tax === 'included',
      hypothesis.discounts === 'included',
    ];
    const total = this.baseOf(isTaxIncluded)
      .plus(sumOf('shipping', 'fee'))
      .plus(isTaxIncluded ? ZERO : tax)
      .minus(isDiscountIncluded ? ZERO : discount);
    const gap = this.lineGap.plus(isDiscountIncluded ? discount : ZERO);
    const linesFit =
      !this.listPrices.some(Boolean) ||
      (isTaxIncluded ? [gap, gap.minus(tax)] : [gap]).some((rest) => rest.abs().lte(this.tolerance));
    const missing = this.absorbRounding(stated?.minus(total) ?? ZERO, amounts, hypothesis);
    return { hypothesis, amounts, discountByRow, total, missing, linesFit };
  }

  /** Shops round rates differently, so a tiny difference goes into a rate's amount. Returns what is still missing. */
  private absorbRounding(missing: Big, amounts: Map<Charge, Big>, hypothesis: Hypothesis): Big {
    if (missing.eq(0) || missing.abs().gt(`${this.lineAmounts.length}e-${this.minorUnit}`)) return missing;
    for (const [charge, amount] of amounts) {
      const isRate = charge.figures.some((figure) => figure && rateOf(figure, hypothesis[charge.at]!));
      const counts =
        charge.kind === 'tax' ? hypothesis.tax === 'added' : hypothesis.discounts === 'subtracted';
      if (!isRate || !counts || amount.abs().lte(missing.abs())) continue;
      amounts.set(charge, charge.kind === 'tax' ? amount.plus(missing) : amount.minus(missing));
      return ZERO;
    }
    return missing;
  }

  /** The order's total without its charges. */
  private baseOf(taxIncluded: boolean): Big {
    if (!this.bases.has(taxIncluded))
      this.bases.set(taxIncluded, totalOf({ ...this.bill.order, taxIncluded }));
    return this.bases.get(taxIncluded)!;
  }

  /** Each row's discount. Shops use either sign, so a discount always moves its line towards zero, on refunds too. */
  private discountShares(charge: Charge, hypothesis: Hypothesis): Big[] {
    const mode = hypothesis[charge.at]!;
    const withSignOf = (amount: Big, { value }: Figure) => (amount.lt(0) ? value.abs().neg() : value.abs());
    const only = charge.figures.find(Boolean)!;
    if (mode === 'once' && !only.isPercent) return this.spread(withSignOf(this.lineSum, only));
    return this.lineAmounts.map((amount, at) => {
      const figure = mode === 'once' ? only : charge.figures[at];
      if (!figure) return ZERO;
      const rate = rateOf(figure, mode)?.abs();
      if (!rate) return withSignOf(this.bill.rows[at] ? amount : this.lineSum, figure);
      if (hypothesis.discounts === 'subtracted') return amount.times(rate);
      const listPrice = this.listPrices[at];
      if (listPrice) return listPrice.times(rate).round(this.minorUnit, Big.roundHalfUp);
      return rate.gte(1) ? ZERO : divide(amount.times(rate), new Big(1).minus(rate), this.minorUnit);
    });
  }

  /** Splits an amount over the lines in proportion. The largest line takes the rounding remainder. */
  private spread(whole: Big): Big[] {
    const { lineAmounts, lineSum } = this;
    const shares = lineAmounts.map((amount) =>
      lineSum.eq(0) ? ZERO : divide(whole.times(amount), lineSum, this.minorUnit),
    );
    const largest = lineAmounts.reduce(
      (best, amount, at) => (amount.abs().gt(lineAmounts[best]!.abs()) ? at : best),
      0,
    );
    shares[largest] = shares[largest]!.plus(whole.minus(sum(shares)));
    return shares;
  }

  private amountOf({ at, figures }: Charge, hypothesis: Hypothesis, discountByRow: Big[]): Big {
    const mode = hypothesis[at]!;
    const only = figures.find(Boolean)!;
    if (mode === 'once' && !only.isPercent) return only.value;
    return sum(
      this.lineAmounts.map((amount, row) => {
        const figure = mode === 'once' ? only : figures[row];
        const rate = figure && rateOf(figure, mode)?.abs();
        if (!rate) return figure?.value ?? ZERO;
        const taxed = hypothesis.discounts === 'subtracted' ? amount.minus(discountByRow[row]!) : amount;
        return divide(
          taxed.times(rate),
          hypothesis.tax === 'included' ? rate.plus(1) : new Big(1),
          this.minorUnit,
        );
      }),
    );
  }
}

function rateOf({ value, isPercent }: Figure, mode: ChargeMode): Big | undefined {
  if (isPercent || mode === 'percent') return value.times('0.01');
  return mode === 'fraction' ? value : undefined;
}
