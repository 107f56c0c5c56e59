import { quote } from '../../output/wording.js';
import { columnFlag } from '../columns/column-choices.js';
import { headerKey } from '../columns/header-keys.js';
import { BARE_AMOUNTS, BARE_TOTALS } from '../columns/header-names.js';
import { retarget, type Mapping } from '../columns/mapping.js';
import type { RowGroup } from '../grouping/order-sorter.js';
import { isRepeated, patternOf } from './column-patterns.js';
import { PRICE_TARGETS } from './column-ways.js';

/** The share of the sample's orders that add up under a mapping, by their lines or by their total. */
export type FitOf = (mapping: Mapping, by: 'lineTotal' | 'orderTotal') => number;

/** A column called "Total" holds the totals of lines in one file, and those of orders in the next. */
export function settleGuessedTotals(guessed: Mapping, sample: RowGroup[], fitOf: FitOf): Mapping {
  let mapping = guessed;
  for (const target of ['lineTotal', 'orderTotal'] as const) {
    const source = guessed.sources.get(target);
    if (source?.origin === 'guess')
      mapping = retarget(mapping, target, targetOf(mapping, target, source.columns[0]!, sample, fitOf));
  }
  return mapping;
}

function targetOf(
  mapping: Mapping,
  guess: 'lineTotal' | 'orderTotal',
  at: number,
  sample: RowGroup[],
  fitOf: FitOf,
) {
  const header = mapping.headers[at]!;
  const key = headerKey(header);
  const isBare = BARE_TOTALS.includes(key) || BARE_AMOUNTS.includes(key);
  const ifFree = (target: typeof guess) =>
    target === guess || !mapping.sources.has(target) ? target : undefined;

  if (guess === 'lineTotal' && !mapping.sources.has('unitPrice')) {
    if (!isBare || !isRepeated(patternOf(sample, at, mapping, 'productNumber', 'description', 'quantity')))
      return guess;
    throw new Error(
      `${quote(header)} is the same on all rows of an order, so it may be the order's total, and no column gives the prices. ` +
        `Add ${columnFlag('lineTotal', header)} if it is each line's total, or else --column unitPrice=HEADER.`,
    );
  }
  const { varying, repeating, lone } = patternOf(sample, at, mapping, ...PRICE_TARGETS);
  const fit = (target: typeof guess | undefined) =>
    target ? fitOf(retarget(mapping, guess, target), target) : 0;
  let target: typeof guess | undefined = guess;
  if (varying > repeating + lone) target = ifFree('lineTotal');
  else if (repeating > 0 && isBare) target = ifFree('orderTotal');
  else if (isBare) {
    const [byLines, byOrders] = [fit(ifFree('lineTotal')), fit(ifFree('orderTotal'))];
    target = ifFree(byLines > 0 && byLines >= byOrders && lone === 0 ? 'lineTotal' : 'orderTotal');
  }
  return BARE_AMOUNTS.includes(key) && fit(target) < 0.5 ? undefined : target;
}
