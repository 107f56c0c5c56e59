import { hasAny, isOnlyPrice, type Mapping, type Source } from '../columns/mapping.js';
import type { RowGroup } from '../grouping/order-sorter.js';
import type { Figures } from '../survey/survey.js';
import { HeaderIndex, headerKey } from '../targets/header-keys.js';
import { BARE_DISCOUNTS } from '../targets/header-names.js';
import { CHARGE_TARGETS, TOTAL_TARGETS } from '../targets/targets.js';
import { isRepeated, looksLikeRates, patternOf } from './column-patterns.js';
import type { ChargeMode } from './sum-bill.js';

/** What is known of a file before any order is built. */
export interface Evidence {
  sample: RowGroup[];
  figures: ReadonlyMap<number, Figures>;
  askedTax: 'added' | 'included' | undefined;
}

/**
 * The modes in which each charge column may count, likeliest first. The first applies unless a stated total
 * contradicts it, so a doubtful column starts with `off`.
 */
export function chargeModesOf(mapping: Mapping, evidence: Evidence): Map<number, ChargeMode[]> {
  const index = new HeaderIndex(mapping.headers);
  const optional = mapping.layout?.optional.flatMap((pattern) => index.matching(pattern)) ?? [];
  const modes = new Map<number, ChargeMode[]>();
  for (const [target, { columns, origin }] of mapping.sources) {
    const [kind] = CHARGE_TARGETS[target] ?? [];
    for (const at of kind ? columns : []) {
      const own = modesOf(target, at, origin, mapping, evidence);
      if (origin !== 'layout' || !optional.includes(at)) modes.set(at, own);
      else modes.set(at, kind === 'tax' ? [own[0]!, 'off'] : ['off', own[0]!]);
    }
  }
  return modes;
}

function modesOf(
  target: string,
  at: number,
  origin: Source['origin'],
  mapping: Mapping,
  evidence: Evidence,
): ChargeMode[] {
  const [kind, usual] = CHARGE_TARGETS[target]!;
  const { largest = 0, percentSigns = 'none' } = evidence.figures.get(at) ?? {};
  const key = headerKey(mapping.headers[at]!);
  const isPercent = percentSigns === 'all' || largest > 1 || (largest === 1 && key.includes('percent'));
  const rates: ChargeMode[] = isPercent ? ['percent'] : ['fraction', 'percent'];
  const hasTotal = hasAny(mapping, ...TOTAL_TARGETS);
  const level = mapping.levels.get(mapping.headers[at]!);
  const pattern = patternOf(evidence.sample, at, mapping);
  const followsValues = origin === 'guess' || (origin === 'flag' && target === 'tax' && hasTotal);
  let isOnce =
    followsValues && pattern.varying + pattern.repeating > 0 ? isRepeated(pattern) : usual === 'once';
  if (level === 'order' || (level && origin !== 'flag')) isOnce = level === 'order';
  const amounts: ChargeMode[] = isOnce ? ['once', 'rows'] : ['rows', 'once'];
  const modes = usual === 'rate' ? rates : amounts;
  if (origin !== 'guess') return modes;

  if (kind === 'discount') {
    // A line's amount may be before its discount or after it, and only another amount can show which.
    const unless: ChargeMode[] = isOnlyPrice(mapping, 'lineTotal') && !hasTotal ? ['off'] : [];
    if (usual === 'rate' || percentSigns === 'all') return [...unless, ...rates];
    if (BARE_DISCOUNTS.includes(key)) return ['off', ...amounts, ...(largest <= 100 ? rates : [])];
    return usual === 'rows' && isOnce && !level ? ['off', ...amounts] : [...unless, ...amounts];
  }
  const isSettled = evidence.askedTax !== undefined || hasTotal || hasAny(mapping, 'taxIncluded');
  const mayBeRates = usual !== 'rate' && largest <= 100 && !/amount|total/.test(key);
  const taxes = mayBeRates && looksLikeRates(evidence.sample, at, mapping) ? [...rates, ...modes] : modes;
  return isSettled ? taxes : ['off', ...taxes];
}
