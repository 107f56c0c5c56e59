import type Big from 'big.js';
import type { Bill } from '../grouping/bill.js';
import type { Layout } from '../layouts/layout.js';
import { BillSummer, type Hypothesis, type Sums, type ChargeMode } from './sum-bill.js';

type Question = keyof Hypothesis;
type Options = [Question, string[]];

const MAX_HYPOTHESES = 300;

/** Finds the hypothesis under which an order adds up, preferring those that fitted the file's sampled orders. */
export class Hypotheses {
  private readonly votes = new Map<string, number>();
  /** Columns that some sampled order needs in order to add up, in whichever mode. */
  private readonly needed = new Set<Question>();

  constructor(
    /** The modes in which each column may count, likeliest first. */
    private readonly modes: ReadonlyMap<number, ChargeMode[]>,
    private readonly layout: Layout | undefined,
    private readonly askedTax: Hypothesis['tax'] | undefined,
  ) {}

  /** Votes for each answer (such as "tax is added") shared by all hypotheses under which the bill adds up. */
  learnFrom(bill: Bill): void {
    const summer = new BillSummer(bill);
    const options = this.optionsOf(bill, summer);
    const all = [...hypothesesOf(options)].map((hypothesis) => summer.sum(hypothesis));
    const best = all.reduce((a, b) => (compare(b, a, summer.tolerance) < 0 ? b : a));
    if (best.missing.abs().gt(summer.tolerance) || (!bill.stated && !best.linesFit)) return;
    const equals = all.filter((sums) => compare(sums, best, summer.tolerance) === 0);
    for (const [question, answers] of options) {
      const answer = best.hypothesis[question]!;
      if (equals.every(({ hypothesis }) => hypothesis[question] !== 'off')) this.needed.add(question);
      if (answers.length === 1 || equals.some(({ hypothesis }) => hypothesis[question] !== answer)) continue;
      this.votes.set(`${question} ${answer}`, this.votesFor(question, answer) + 1);
    }
  }

  /** The sums under the likeliest of the best-fitting hypotheses, or under the likeliest of all if none fits. */
  best(bill: Bill, summer = new BillSummer(bill)): Sums {
    let best: Sums | undefined;
    for (const hypothesis of hypothesesOf(this.optionsOf(bill, summer))) {
      const sums = summer.sum(hypothesis);
      if (!best || compare(sums, best, summer.tolerance) < 0) best = sums;
      if (best.missing.eq(0) && best.linesFit) break;
    }
    return best!;
  }

  /** Whether a column counts by default, or because an order's total needs it. */
  isApplied(at: number): boolean {
    return this.modes.get(at)?.[0] !== 'off' || this.needed.has(at);
  }

  votesFor(question: Question, answer: string): number {
    return this.votes.get(`${question} ${answer}`) ?? 0;
  }

  /** What the layout says about prices in this currency. */
  declaredTax(currency: string): Hypothesis['tax'] | undefined {
    const tax = this.layout?.tax;
    return typeof tax === 'object'
      ? (['added', 'included'] as const).find((key) => tax[key].includes(currency))
      : tax;
  }

  private optionsOf({ charges, order, taxIncluded }: Bill, summer: BillSummer): Options[] {
    const ranked = (question: Question, answers: string[], isOpen = true): Options => {
      const sorted = [...new Set(answers)].sort(
        (a, b) => this.votesFor(question, b) - this.votesFor(question, a),
      );
      return [question, isOpen ? sorted : sorted.slice(0, 1)];
    };
    const nonZero = charges.filter(({ figures }) => figures.some((figure) => figure && !figure.value.eq(0)));
    const has = (wanted: string) => nonZero.some(({ kind }) => kind === wanted);

    const stated = taxIncluded === undefined ? undefined : taxIncluded ? 'included' : 'added';
    const known = this.askedTax ?? stated;
    const isUsuallyAdded = has('tax') && typeof this.layout?.tax !== 'object';
    const usualTax = this.declaredTax(order.currencyCode) ?? (isUsuallyAdded ? 'added' : 'included');
    const usualDiscounts = this.layout?.discounts ?? (summer.areLinesReduced ? 'included' : 'subtracted');
    return [
      ...charges.map((charge) => ranked(charge.at, this.modes.get(charge.at)!, nonZero.includes(charge))),
      ranked('discounts', [usualDiscounts, 'subtracted', 'included'], has('discount')),
      ranked('tax', known ? [known] : [usualTax, 'added', 'included'], has('tax')),
    ];
  }
}

/** Negative if `a` fits better: first by nearness to the stated total, if within rounding, then by `linesFit`. */
function compare(a: Sums, b: Sums, tolerance: Big): number {
  const [missA, missB] = [a.missing.abs(), b.missing.abs()];
  const byTotal = missA.gt(tolerance) && missB.gt(tolerance) ? 0 : missA.cmp(missB);
  return byTotal || Number(b.linesFit) - Number(a.linesFit);
}

/** The likeliest first, then those that differ from it in one answer, then in two, and so on. */
function hypothesesOf(options: Options[]): IteratorObject<Hypothesis> {
  const open = options.filter(([, answers]) => answers.length > 1);
  function* differing(hypothesis: Hypothesis, from: number, count: number): Generator<Hypothesis> {
    if (count === 0) return void (yield hypothesis);
    for (let at = from; at < open.length; at++) {
      const [question, answers] = open[at]!;
      for (const answer of answers.slice(1))
        yield* differing({ ...hypothesis, [question]: answer }, at + 1, count - 1);
    }
  }
  const likeliest = Object.fromEntries(
    options.map(([question, [answer]]) => [question, answer]),
  ) as unknown as Hypothesis;
  return [0, ...open.map((_, at) => at + 1)]
    .values()
    .flatMap((count) => differing(likeliest, 0, count))
    .take(MAX_HYPOTHESES);
}
