import { ADDRESS_KEYS, type AddressChange } from '#contracts';
import { decimal } from '#order-totals';
import { v7 as uuid } from 'uuid';
import type { Mapping } from '../columns/mapping.js';
import type { ImportedAdjustment, ImportedDelivery, ImportedOrder } from '../grouping/imported-order.js';
import { sum } from '../money/sum-bill.js';
import { closeDelivery, deliveryCommands, type OrderCommand } from '../sending/order-messages.js';
import type { ADDRESSES } from '../targets/targets.js';
import { amountsDecidedBy, hasOtherAmounts } from './decided-amounts.js';
import { amountKey, changedFields, pairUp } from './differences.js';
import { lineChanges } from './line-changes.js';
import type { StoredDelivery, StoredOrder } from './stored-orders.js';

/** Why a stored order will still differ from its file. */
export type Obstacle = 'state' | 'delivery' | 'date' | 'amounts' | 'erased';

export interface Changes {
  commands: OrderCommand[];
  obstacles: Obstacle[];
}

/** The commands that bring a stored order in line with its file. What the file has no column for stays. */
export function changesFor(order: ImportedOrder, stored: StoredOrder, mapping: Mapping): Changes {
  const decides = amountsDecidedBy(mapping);
  const partners = partnersOf(order, stored);
  const deliveryIds = order.deliveries.map((_, at) => partners[at]?.deliveryId ?? uuid());
  const decidedAdjustments = stored.adjustments.filter(({ kind }) => decides(kind));
  const commands = [
    ...orderFieldChanges(order, stored, mapping),
    ...deliveryChanges(order, stored, deliveryIds, mapping).filter(
      ({ type }) => type !== 'setShippingPrice' || decides('shipping'),
    ),
    ...lineChanges(order, stored, deliveryIds, mapping),
    ...adjustmentChanges(order, decidedAdjustments),
  ];

  const obstacles: Obstacle[] = hasOtherAmounts(stored, decides) ? ['amounts'] : [];
  for (const [at, delivery] of order.deliveries.entries()) {
    if ((partners[at]?.deliveryState ?? 'open') === 'open')
      commands.push(...closeDelivery(delivery, deliveryIds[at]!));
  }
  const staysCancelled = (delivery: StoredDelivery) =>
    delivery.deliveryState === 'cancelled' &&
    order.deliveries[partners.indexOf(delivery)]?.state !== 'cancelled';
  if (stored.deliveries.some(staysCancelled)) obstacles.push('delivery');

  const { orderState = stored.orderState, createdAt = stored.createdAt } = order;
  if (orderState !== stored.orderState) {
    if (orderState === 'pending' || stored.orderState === 'cancelled') obstacles.push('state');
    else commands.push({ type: 'setOrderState', orderState });
  }
  if (Date.parse(createdAt) !== Date.parse(stored.createdAt)) obstacles.push('date');
  if (stored.erasedAt === null) return { commands, obstacles };
  return { commands: commands.flatMap(withoutPersonalData), obstacles: [...obstacles, 'erased'] };
}

function withoutPersonalData(command: OrderCommand): OrderCommand[] {
  if (/^set(CustomerNumber|\w+Address|\w*DynamicFields)$/.test(command.type)) return [];
  return ['dynamic' in command ? { ...command, dynamic: undefined } : command];
}

/** The stored delivery for each one in the file. A single delivery matches the first that is not cancelled. */
function partnersOf(order: ImportedOrder, { deliveries }: StoredOrder): (StoredDelivery | undefined)[] {
  if (order.deliveries.length !== 1) return deliveries.slice(0, order.deliveries.length);
  return [deliveries.find(({ deliveryState }) => deliveryState !== 'cancelled') ?? deliveries[0]];
}

function* orderFieldChanges(
  order: ImportedOrder,
  stored: StoredOrder,
  mapping: Mapping,
): Generator<OrderCommand> {
  const { channelKey = stored.channelKey, customerNumber = stored.customerNumber, taxIncluded } = order;
  if (channelKey !== stored.channelKey) yield { type: 'setChannelKey', value: channelKey };
  if (customerNumber !== stored.customerNumber) yield { type: 'setCustomerNumber', value: customerNumber };
  const hasTax =
    order.adjustments.some(({ kind }) => kind === 'tax') ||
    order.orderLines.some((line) => line.taxFactor !== undefined);
  if (hasTax && taxIncluded !== stored.taxIncluded) yield { type: 'setTaxIncluded', value: taxIncluded };
  const address = addressChange(mapping, 'invoiceAddress', stored.invoiceAddress, order.invoiceAddress);
  if (address) yield { type: 'setInvoiceAddress', ...address };
  const fields = changedFields(stored.dynamic, order.dynamic);
  if (fields) yield { type: 'setDynamicFields', fields };
  for (const key of order.tags ?? []) if (!stored.tags.includes(key)) yield { type: 'addTag', key };
}

function* deliveryChanges(
  order: ImportedOrder,
  stored: StoredOrder,
  deliveryIds: string[],
  mapping: Mapping,
): Generator<OrderCommand> {
  // If the order was split into deliveries in Ordna, keep their shipping prices while they sum to the file's.
  const shippingOf = (deliveries: Pick<ImportedDelivery, 'shippingPrice'>[]) =>
    sum(deliveries.map(({ shippingPrice = 0 }) => decimal(shippingPrice)));
  const keepsShipping =
    order.deliveries.length === 1 && shippingOf(order.deliveries).eq(shippingOf(stored.deliveries));
  for (const { deliveryId, shippingPrice: before, deliveryAddress, dynamic } of stored.deliveries) {
    const wanted = order.deliveries[deliveryIds.indexOf(deliveryId)];
    const shippingPrice = wanted?.shippingPrice ?? 0;
    if (!keepsShipping && amountKey(shippingPrice) !== amountKey(before))
      yield { type: 'setShippingPrice', deliveryId, shippingPrice };
    const address = wanted && addressChange(mapping, 'deliveryAddress', deliveryAddress, wanted.address);
    if (address) yield { type: 'setDeliveryAddress', deliveryId, ...address };
    const fields = changedFields(dynamic, wanted?.dynamic);
    if (fields) yield { type: 'setDeliveryDynamicFields', deliveryId, fields };
  }
  for (const [at, delivery] of order.deliveries.entries()) {
    if (at >= stored.deliveries.length) yield* deliveryCommands(delivery, deliveryIds[at]!);
  }
}

function addressChange(
  { sources, layout }: Mapping,
  name: (typeof ADDRESSES)[number],
  stored: AddressChange | null,
  wanted: AddressChange = {},
): AddressChange | undefined {
  const hasColumn = (key: string) =>
    sources.has(`${name}.${key}`) || (key === 'name' && sources.has(`${name}.lastName`));
  const changes = ADDRESS_KEYS.filter((key) => wanted[key] !== undefined || hasColumn(key))
    .map((key) => [key, wanted[key] ?? null] as const)
    .filter(([key, value]) => (value ?? '') !== (stored?.[key] ?? ''));
  const isOnlyBlanked = layout?.withholdsAddresses && changes.every(([, value]) => value === null);
  return changes.length === 0 || isOnlyBlanked ? undefined : Object.fromEntries(changes);
}

function* adjustmentChanges(
  order: ImportedOrder,
  stored: StoredOrder['adjustments'],
): Generator<OrderCommand> {
  const keyOf = ({ kind, amount }: Pick<ImportedAdjustment, 'kind' | 'amount'>) =>
    `${kind} ${amountKey(amount)}`;
  const { partners, leftOver } = pairUp(order.adjustments, stored, [{ keyOf }]);
  for (const { adjustmentId } of leftOver) yield { type: 'deleteAdjustment', adjustmentId };
  for (const adjustment of order.adjustments)
    if (!partners.has(adjustment)) yield { type: 'createAdjustment', ...adjustment };
}
