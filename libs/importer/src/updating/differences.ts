import { type ExactNumber, type JsonObject } from '#json';
import { decimal } from '#order-totals';
import { isSameJson } from '#same-json';

export const amountKey = (amount: ExactNumber | null | undefined) =>
  amount == null ? '' : decimal(amount).toFixed();

/** The wanted fields that the stored ones lack or contradict. Other stored fields are left alone. */
export function changedFields(stored: JsonObject, wanted: JsonObject = {}): JsonObject | undefined {
  const changed = Object.entries(wanted).filter(
    ([key, value]) => value !== null && !(Object.hasOwn(stored, key) && isSameJson(stored[key], value)),
  );
  return changed.length > 0 ? Object.fromEntries(changed) : undefined;
}

/** One round of pairing: items with equal keys are paired, if they also pass the test. */
export interface MatchRule<Item> {
  keyOf(item: Item): string;
  fits?(wanted: Item, stored: Item): boolean;
}

/** Pairs each wanted item with a stored one, trying the rules in order. */
export function pairUp<Item, Wanted extends Item, Stored extends Item>(
  wanted: Wanted[],
  stored: Stored[],
  rules: MatchRule<Item>[],
): { partners: Map<Wanted, Stored>; leftOver: Stored[] } {
  const partners = new Map<Wanted, Stored>();
  const free = new Set(stored);
  for (const rule of rules) {
    if (free.size === 0 || partners.size === wanted.length) break;
    const groups = Map.groupBy(free, (item) => rule.keyOf(item));
    for (const item of wanted.filter((each) => !partners.has(each))) {
      const candidates = groups.get(rule.keyOf(item)) ?? [];
      const at = candidates.findIndex((candidate) => rule.fits?.(item, candidate) ?? true);
      if (at < 0) continue;
      partners.set(item, candidates[at]!);
      free.delete(candidates.splice(at, 1)[0]!);
    }
  }
  return { partners, leftOver: [...free] };
}
