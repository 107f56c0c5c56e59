import { quote } from '#wording';
import { columnsOf } from '../columns/mapping.js';
import { columnFlag } from '../targets/column-choices.js';
import { headerKey } from '../targets/header-keys.js';
import { BARE_DISCOUNTS } from '../targets/header-names.js';
import { CHARGE_TARGETS, ONCE_TARGETS } from '../targets/targets.js';
import { isRepeated, looksLikeRates, patternOf } from './column-patterns.js';
import type { MoneyStudy } from './study-money.js';

/** The columns of money that no order has counted, each with the target that it probably has. */
export function unusedColumns(
  { mapping, evidence }: MoneyStudy,
  counted: ReadonlySet<number>,
): [at: number, target: string][] {
  const targets = new Map(mapping.moneyLike);
  for (const [target, { columns, origin }] of mapping.sources) {
    for (const at of columns) {
      if (origin === 'guess' && CHARGE_TARGETS[target] && !counted.has(at)) targets.set(at, target);
      else targets.delete(at);
    }
  }
  return [...targets].filter(([at]) => evidence.figures.has(at));
}

/** Suggests the flags that would apply an unused money column, likeliest first. */
export function adviceFor({ mapping, evidence }: MoneyStudy, at: number, likely: string): string {
  const header = mapping.headers[at]!;
  const flag = (each: string) => columnFlag(each, header);
  const holderOf = (each: string) => columnsOf(mapping, each).find((other) => other !== at);
  const pattern = patternOf(evidence.sample, at, mapping);
  const ofOrder = ONCE_TARGETS[likely];
  const mayBeOrders = ofOrder !== undefined && holderOf(ofOrder) === undefined && pattern.varying === 0;
  const target = mayBeOrders && mapping.levels.get(header) === 'order' ? ofOrder : likely;

  const holder = holderOf(target);
  if (holder !== undefined && mayBeOrders && CHARGE_TARGETS[target] && target !== ofOrder) {
    const other = mapping.headers[holder]!;
    return `If it comes on top of ${quote(other)}, add ${flag(ofOrder)} ${columnFlag(target, other)}.`;
  }
  if (holder !== undefined) {
    return `${flag(target)} uses it in place of ${quote(mapping.headers[holder]!)}, and a layout can add up both (--layout).`;
  }
  const hasRates = target === 'discount' || target === 'tax';
  let amounts = hasRates ? `${flag(target)} if it holds amounts` : flag(target);
  if (mayBeOrders && target !== ofOrder) {
    const both = [`${flag(ofOrder)} if it is the order's amount`, `${flag(target)} if it is each line's`];
    if (isRepeated(pattern)) amounts = both.join(', or ');
    else if (target === 'lineTotal') amounts = both.reverse().join(', or ');
  }
  const choices = [amounts];
  const { largest } = evidence.figures.get(at)!;
  const isBare =
    target === 'tax' ? !/amount|total/.test(headerKey(header)) : BARE_DISCOUNTS.includes(headerKey(header));
  if (hasRates && isBare && largest <= 100) {
    const areRatesLikely = target === 'tax' ? looksLikeRates(evidence.sample, at, mapping) : largest <= 1;
    choices.splice(
      areRatesLikely ? 0 : 1,
      0,
      `${flag(`${target}Rate`)} if it holds fractions or percentages`,
    );
  }
  const ifIncluded =
    CHARGE_TARGETS[target]?.[0] === 'tax' ? ' If the prices already include it, add --tax included too.' : '';
  return `To apply it, add ${choices.join(', or ')}.${ifIncluded}`;
}
