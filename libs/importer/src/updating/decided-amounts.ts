import type { AdjustmentKind } from '#contracts';
import { decimal } from '#order-totals';
import { hasAny, type Mapping } from '../columns/mapping.js';
import { CHARGE_TARGETS, TOTAL_TARGETS } from '../targets/targets.js';
import type { StoredOrder } from './stored-orders.js';

type Decides = (kind: AdjustmentKind | 'shipping') => boolean;

/** Which kinds of amount an update may change: all if the file states totals, or else those that have a column. */
export function amountsDecidedBy(mapping: Mapping): Decides {
  if (hasAny(mapping, 'adjustments', ...TOTAL_TARGETS)) return () => true;
  const kinds = new Set<string | undefined>(
    [...mapping.sources.keys()].map((target) => CHARGE_TARGETS[target]?.[0]),
  );
  if (hasAny(mapping, 'delivery.shippingPrice')) kinds.add('shipping');
  if (hasAny(mapping, 'taxFactor')) kinds.add('tax');
  if (hasAny(mapping, 'discountTotal')) kinds.add('discount');
  return (kind) => kinds.has(kind);
}

/** Whether the stored total includes kinds of amount that the file has no column for. */
export function hasOtherAmounts(
  { adjustments, deliveries, taxIncluded }: StoredOrder,
  decides: Decides,
): boolean {
  const hasShipping = deliveries.some(({ shippingPrice }) => !decimal(shippingPrice).eq(0));
  const hasLineTax = deliveries.some(({ orderLines }) =>
    orderLines.some(({ taxTotal }) => !decimal(taxTotal).eq(0)),
  );
  const kinds = [
    ...adjustments.map(({ kind }) => kind),
    ...(hasShipping ? (['shipping'] as const) : []),
    ...(hasLineTax ? (['tax'] as const) : []),
  ];
  return kinds.some((kind) => !decides(kind) && !(kind === 'tax' && taxIncluded));
}
