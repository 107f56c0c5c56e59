import { amountOf, decimal, exactOf } from '#order-totals';
import type { Mapping } from '../columns/mapping.js';
import type { ImportedLine, ImportedOrder } from '../grouping/imported-order.js';
import { lineCommand, type OrderCommand } from '../sending/order-messages.js';
import { amountsDecidedBy } from './decided-amounts.js';
import { amountKey, changedFields, pairUp, type MatchRule } from './differences.js';
import type { StoredOrder } from './stored-orders.js';

/** A line from the file or from the store, in a form that can be compared. */
interface ComparableLine {
  line: ImportedLine;
  /** The product number, and the delivery if the file has several. */
  identity: string;
  price: string;
}

function comparable(line: ImportedLine, deliveryId: string): ComparableLine {
  const amount = exactOf(amountOf(line));
  const price = [line.quantity, line.unitPrice, amount, line.discountTotal ?? 0, line.taxFactor]
    .map(amountKey)
    .join();
  return { line, identity: `${deliveryId} ${line.productNumber}`, price };
}

/** A file gives its lines no ids, so each takes the stored line of its product that is most like it. */
export function lineChanges(
  order: ImportedOrder,
  stored: StoredOrder,
  deliveryIds: string[],
  mapping: Mapping,
): OrderCommand[] {
  const decides = amountsDecidedBy(mapping);
  const isSplit = order.deliveries.length > 1;
  const wanted = order.orderLines.map((line) =>
    comparable(line, isSplit ? deliveryIds[line.delivery ?? 0]! : ''),
  );
  const present = stored.deliveries.flatMap(({ deliveryId, orderLines }) =>
    orderLines.map(({ orderLineId, orderLineTotal, taxTotal, description, taxFactor, ...rest }) => {
      const amount = exactOf(decimal(orderLineTotal).minus(stored.taxIncluded ? 0 : decimal(taxTotal)));
      const line = {
        ...rest,
        amount,
        description: description ?? undefined,
        taxFactor: taxFactor ?? undefined,
      };
      const shown = {
        ...line,
        taxFactor: decides('tax') ? line.taxFactor : undefined,
        discountTotal: decides('discount') ? line.discountTotal : undefined,
      };
      return {
        orderLineId,
        storedTaxFactor: line.taxFactor,
        ...comparable(shown, isSplit ? deliveryId : ''),
      };
    }),
  );
  const descriptionOf = ({ line }: ComparableLine) =>
    mapping.sources.has('description') ? (line.description ?? '') : '';
  // Shops write order-level columns on the first row only, so those values move when another line comes first.
  const filled = new Set(order.orderLines.flatMap(({ dynamic }) => Object.keys(dynamic ?? {})));
  const moving = [...mapping.kept.values()].filter((key) => filled.has(key));
  const dynamicChange = ({ line }: ComparableLine, { line: { dynamic = {} } }: ComparableLine) => {
    const stale = moving.filter(
      (key) => Object.hasOwn(dynamic, key) && !Object.hasOwn(line.dynamic ?? {}, key),
    );
    const changed = changedFields(dynamic, line.dynamic);
    return stale.length > 0
      ? { ...changed, ...Object.fromEntries(stale.map((key) => [key, null])) }
      : changed;
  };
  const exactly = (item: ComparableLine) => JSON.stringify([item.identity, item.price, descriptionOf(item)]);
  const rules: MatchRule<ComparableLine>[] = [
    { keyOf: exactly, fits: (fromFile, fromStore) => !dynamicChange(fromFile, fromStore) },
    { keyOf: exactly },
    { keyOf: (item) => JSON.stringify([item.identity, descriptionOf(item)]) },
    { keyOf: ({ identity }) => identity },
  ];
  // A line with few dynamic fields fits many stored ones, and must not take the only one that fits another.
  const fieldCount = ({ line }: ComparableLine) => Object.keys(line.dynamic ?? {}).length;
  const mostFieldsFirst = wanted.toSorted((a, b) => fieldCount(b) - fieldCount(a));
  const { partners, leftOver } = pairUp(mostFieldsFirst, present, rules);

  const commands = leftOver.map(({ orderLineId }): OrderCommand => ({
    type: 'deleteOrderLine',
    orderLineId,
  }));
  for (const item of wanted) {
    const { quantity, unitPrice, amount, discountTotal, description } = item.line;
    const partner = partners.get(item);
    if (!partner) {
      commands.push(lineCommand(item.line, deliveryIds));
      continue;
    }
    const { orderLineId, line } = partner;
    const taxFactor = decides('tax') ? item.line.taxFactor : partner.storedTaxFactor;
    if (amountKey(quantity) !== amountKey(line.quantity))
      commands.push({ type: 'setOrderLineQuantity', orderLineId, quantity });
    // A new quantity also changes a line's `amount`, so the price is set again. If it is the same, no event results.
    if (item.price !== partner.price)
      commands.push({ type: 'setOrderLinePrice', orderLineId, unitPrice, amount, discountTotal, taxFactor });
    if (descriptionOf(item) !== descriptionOf(partner)) {
      commands.push({ type: 'setOrderLineDescription', orderLineId, value: description ?? null });
    }
    const fields = dynamicChange(item, partner);
    if (fields) commands.push({ type: 'setOrderLineDynamicFields', orderLineId, fields });
  }
  return commands;
}
