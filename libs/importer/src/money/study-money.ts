import { hasAny, isOnlyPrice, retarget, type Mapping } from '../columns/mapping.js';
import { Findings } from '../findings.js';
import type { Bill } from '../grouping/bill.js';
import { cellContextOf, OrderCells } from '../grouping/order-cells.js';
import type { RowGroup } from '../grouping/order-sorter.js';
import { readOrder } from '../grouping/read-order.js';
import type { Host } from '../host.js';
import type { Survey } from '../survey/survey.js';
import type { ValueReader } from '../survey/value-reader.js';
import { MONEY_TARGETS, TOTAL_TARGETS } from '../targets/targets.js';
import { FALLBACK_CURRENCY } from '../values/currency.js';
import { settleGuessedTotals } from './bare-total.js';
import { chargeModesOf, type Evidence } from './charge-modes.js';
import { Hypotheses } from './hypotheses.js';
import { BillSummer } from './sum-bill.js';

export interface MoneyStudy {
  /** The mapping with its guesses settled. */
  mapping: Mapping;
  hypotheses: Hypotheses;
  evidence: Evidence;
}

interface StudyInput {
  host: Host;
  groups: Iterable<RowGroup>;
  survey: Survey;
  values: ValueReader;
  askedTax: Evidence['askedTax'];
  currency: string | undefined;
}

const SAMPLE_ORDERS = 1000;
const SAMPLE_CELLS = 500_000;

/** Learns from a file's first orders how its columns of money are meant. */
export function studyMoney(
  guessed: Mapping,
  { host, groups, survey, values, askedTax, currency }: StudyInput,
): MoneyStudy {
  let mapping = guessed;
  for (const [target, { origin, columns }] of guessed.sources) {
    if (origin === 'guess' && !isOnlyPrice(guessed, target) && survey.isMisfit(columns[0]!))
      mapping = retarget(mapping, target);
  }
  const hasOtherMoney = MONEY_TARGETS.some((target) => target !== 'unitPrice' && mapping.sources.has(target));
  const sample = hasOtherMoney || mapping.moneyLike.size > 0 ? sampleOf(groups) : [];
  const figures = new Map([...survey.figures].filter(([at]) => !survey.isMisfit(at)));
  const evidence = { sample, figures, askedTax };

  const learn = (each: Mapping) => {
    const hypotheses = new Hypotheses(chargeModesOf(each, evidence), each.layout, askedTax);
    const canTell = hasAny(each, 'lineTotal', ...TOTAL_TARGETS);
    const context = cellContextOf(each, values, new Findings(), host);
    const bills = (canTell ? sample : []).flatMap(({ orderNumber, rows }): Bill[] => {
      const cells = new OrderCells(rows, context, undefined);
      const bill = readOrder(orderNumber, cells, currency ?? FALLBACK_CURRENCY);
      return cells.faults.size > 0 ? [] : [bill];
    });
    for (const bill of bills) hypotheses.learnFrom(bill);
    return { hypotheses, bills };
  };
  mapping = settleGuessedTotals(mapping, sample, (each, by) => {
    const { hypotheses, bills } = learn(each);
    const fitting = bills.filter((bill) => {
      const summer = new BillSummer(bill);
      const { missing, linesFit } = hypotheses.best(bill, summer);
      return by === 'lineTotal' ? linesFit : missing.abs().lte(summer.tolerance);
    });
    return fitting.length / Math.max(1, bills.length);
  });
  return { mapping, hypotheses: learn(mapping).hypotheses, evidence };
}

function sampleOf(groups: Iterable<RowGroup>): RowGroup[] {
  const sample: RowGroup[] = [];
  let cells = 0;
  for (const group of groups) {
    const [first] = group.rows;
    if (!first) continue;
    // What a JSON order keeps in `dynamic` can be large, and says nothing about its money.
    sample.push({ ...group, rows: group.rows.map(({ line, cells }) => ({ line, cells })) });
    cells += group.rows.length * first.cells.length;
    if (sample.length >= SAMPLE_ORDERS || cells >= SAMPLE_CELLS) break;
  }
  return sample;
}
