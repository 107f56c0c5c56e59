import { quote } from '#wording';
import { columnsOf, isOnlyPrice, retarget, type Mapping } from '../columns/mapping.js';
import type { RowGroup } from '../grouping/order-sorter.js';
import { columnFlag } from '../targets/column-choices.js';
import { headerKey } from '../targets/header-keys.js';
import { BARE_AMOUNTS, BARE_TOTALS } from '../targets/header-names.js';
import { isRepeated, patternOf } from './column-patterns.js';

type Total = 'lineTotal' | 'orderTotal' | 'rowTotal';

/** The share of sampled orders that add up under a mapping, checked by line totals or by the order total. */
export type FitOf = (mapping: Mapping, by: Total) => number;

const GOOD_FIT = 0.5;

/** A column called "Total" holds the totals of lines in one file, and those of orders in the next. */
export function settleGuessedTotals(guessed: Mapping, sample: RowGroup[], fitOf: FitOf): Mapping {
  let mapping = guessed;
  for (const guess of ['lineTotal', 'orderTotal'] as const) {
    const source = guessed.sources.get(guess);
    if (source?.origin !== 'guess' || isOnlyPrice(guessed, guess)) continue;
    mapping = retarget(mapping, guess, targetOf(mapping, guess, source.columns[0]!, sample, fitOf));
  }
  const hasGuessedPrice =
    isOnlyPrice(mapping, 'lineTotal') && mapping.sources.get('lineTotal')!.origin === 'guess';
  return hasGuessedPrice ? settleOnlyPrice(guessed, mapping, sample, fitOf) : mapping;
}

function targetOf(
  mapping: Mapping,
  guess: Total,
  at: number,
  sample: RowGroup[],
  fitOf: FitOf,
): Total | undefined {
  const header = mapping.headers[at]!;
  const key = headerKey(header);
  const isBare = BARE_TOTALS.includes(key) || BARE_AMOUNTS.includes(key);
  const ifFree = (target: Total) =>
    target === guess || !(mapping.sources.has(target) || mapping.turnedOff.has(target)) ? target : undefined;
  const fit = (target: Total | undefined) => (target ? fitOf(retarget(mapping, guess, target), target) : 0);
  const { varying, repeating, lone } = patternOf(sample, at, mapping);
  const level = mapping.levels.get(header);

  let target: Total | undefined = guess;
  if (level === 'line' || varying > repeating + lone) {
    const byLines = fit(ifFree('lineTotal'));
    const byRows =
      byLines === 1 || mapping.sources.has(guess === 'lineTotal' ? 'orderTotal' : 'rowTotal')
        ? 0
        : fit(ifFree('rowTotal'));
    target = byRows >= GOOD_FIT && byRows > byLines ? 'rowTotal' : ifFree('lineTotal');
  } else if (isBare && (level === 'order' || repeating > 0)) target = ifFree('orderTotal');
  else if (isBare) {
    const [byLines, byOrders] = [fit(ifFree('lineTotal')), fit(ifFree('orderTotal'))];
    target = ifFree(byLines > 0 && byLines >= byOrders && lone === 0 ? 'lineTotal' : 'orderTotal');
  }
  // A subtotal is never what an order cost.
  if (key === 'subtotal' && target !== 'lineTotal') return undefined;
  return BARE_AMOUNTS.includes(key) && fit(target) < GOOD_FIT ? undefined : target;
}

/** Without a unit price, "Amount" is the line total, unless it fails to add up to a "Total" column beside it. */
function settleOnlyPrice(guessed: Mapping, settled: Mapping, sample: RowGroup[], fitOf: FitOf): Mapping {
  const keyAt = (at: number | undefined) => headerKey(guessed.headers[at!] ?? '');
  const isOrderLevel = (at: number) =>
    guessed.levels.has(guessed.headers[at]!)
      ? guessed.levels.get(guessed.headers[at]!) === 'order'
      : isRepeated(patternOf(sample, at, guessed, ['productNumber', 'description', 'quantity']));
  const [amountAt, totalAt] = columnsOf(guessed, 'lineTotal', 'orderTotal') as [number, number?];
  const hasRival =
    guessed.sources.get('orderTotal')?.origin === 'guess' &&
    BARE_TOTALS.includes(keyAt(totalAt)) &&
    !isOrderLevel(totalAt!);
  if (hasRival && BARE_AMOUNTS.includes(keyAt(amountAt))) {
    const isUsed = columnsOf(settled, 'orderTotal', 'rowTotal').length > 0;
    const adds = isUsed && (keyAt(amountAt) === 'subtotal' || fitOf(settled, 'orderTotal') >= GOOD_FIT);
    if (!adds || isOrderLevel(amountAt)) return retarget(guessed, 'orderTotal', 'lineTotal');
  }
  if (![...BARE_TOTALS, ...BARE_AMOUNTS].includes(keyAt(amountAt)) || !isOrderLevel(amountAt)) return settled;
  const header = guessed.headers[amountAt]!;
  throw new Error(
    `${quote(header)} is the same on all rows of an order, so it may be the order's total, and no column gives the prices. ` +
      `Add ${columnFlag('lineTotal', header)} if it is each line's total, or else --column unitPrice=HEADER.`,
  );
}
