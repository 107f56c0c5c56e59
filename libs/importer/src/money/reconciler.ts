import { decimal, exactOf } from '#order-totals';
import type Big from 'big.js';
import { headerOf } from '../columns/mapping.js';
import type { Bill } from '../grouping/bill.js';
import { totalOf } from '../grouping/imported-order.js';
import type { OrderCells } from '../grouping/order-cells.js';
import type { MoneyWarnings } from './money-warnings.js';
import type { MoneyStudy } from './study-money.js';
import { BillSummer, sum, type Sums } from './sum-bill.js';

/** Gives each order its shipping, discounts, tax and fees, so that it costs what its file says. */
export class Reconciler {
  constructor(
    private readonly study: MoneyStudy,
    private readonly warnings: MoneyWarnings,
  ) {}

  /** Applies the charges to the bill's order, and returns the order's total. */
  settle(bill: Bill, cells: OrderCells): Big {
    const { order, charges, stated, rows } = bill;
    const { mapping, evidence } = this.study;
    const isPlain = charges.length === 0 && !stated && !rows.some((row) => row?.hasBothPrices);
    if (isPlain && !mapping.layout && !evidence.askedTax) return totalOf(order);

    const summer = new BillSummer(bill);
    const sums = this.study.hypotheses.best(bill, summer);
    const { missing } = sums;
    const isRounding = missing.abs().lte(summer.tolerance);
    this.apply(bill, sums);
    if (!missing.eq(0)) {
      const description = isRounding ? 'Rounding' : 'Difference to the total that the file states';
      order.adjustments.push({ kind: 'unexplained', amount: exactOf(missing), description });
    }
    if (!stated || !isRounding) noteDisagreements(sums, cells);
    this.warnings.observe({ bill, sums, isRounding, line: cells.rows[0]!.line });
    return stated ?? sums.total;
  }

  private apply({ order, rows, discountCode }: Bill, { hypothesis, amounts, discountByRow }: Sums): void {
    order.taxIncluded = hypothesis.tax === 'included';
    for (const [{ at, kind }, amount] of amounts) {
      const header = headerOf(this.study.mapping, at);
      if (kind === 'shipping') {
        const delivery = (order.deliveries[0] ??= {});
        delivery.shippingPrice = exactOf(amount.plus(decimal(delivery.shippingPrice ?? 0)));
      } else if (!amount.eq(0) && kind !== 'discount') {
        order.adjustments.push({ kind, amount: exactOf(amount), description: header });
      } else if (!amount.eq(0) && hypothesis.discounts === 'subtracted') {
        order.adjustments.push({ kind, amount: exactOf(amount.neg()), description: discountCode ?? header });
      }
    }
    if (hypothesis.discounts === 'subtracted') return;
    for (const [at, discount] of discountByRow.entries()) {
      const line = rows[at]?.line ?? order.orderLines[0];
      if (line && !discount.eq(0))
        line.discountTotal = exactOf(sum([discount, decimal(line.discountTotal ?? 0)]));
    }
  }
}

function noteDisagreements({ hypothesis, amounts }: Sums, cells: OrderCells): void {
  for (const { at, target, figures } of amounts.keys()) {
    const first = hypothesis[at] === 'once' && figures.find(Boolean);
    for (const [row, figure] of first ? figures.entries() : []) {
      if (first && figure) cells.compare(target, first.value, figure.value, cells.rows[row]!.line);
    }
  }
}
