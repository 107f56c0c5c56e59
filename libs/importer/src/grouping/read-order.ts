import { ADJUSTMENT_KINDS, amountSchema, jsonObjectSchema, keyTextSchema } from '#contracts';
import { parseJson, type ExactNumber, type JsonObject, type JsonValue } from '#json';
import { decimal } from '#order-totals';
import { counted, quote } from '#wording';
import { FixedOffsetZone } from 'luxon';
import { z } from 'zod';
import { columnsOf } from '../columns/mapping.js';
import { BadValue } from '../survey/value-reader.js';
import { isUtcHeader } from '../targets/header-keys.js';
import { ORDER_DYNAMIC } from '../targets/targets.js';
import { booleanOf, isNoValue, stateOf, type OrderState } from '../values/words.js';
import { readCharges, type Bill } from './bill.js';
import type { ImportedDelivery, ImportedOrder } from './imported-order.js';
import { asText, joined, summed, type OrderCells, type Parse } from './order-cells.js';
import type { SortedRow } from './order-sorter.js';
import { readAddress } from './read-address.js';
import { readLine } from './read-line.js';

const adjustmentsSchema = z.array(
  z.object({
    kind: z.enum(ADJUSTMENT_KINDS),
    amount: amountSchema,
    description: z
      .string()
      .nullish()
      .transform((text) => text ?? undefined),
    dynamic: jsonObjectSchema.optional(),
  }),
);

/** Reads an order's rows. Shipping, discounts and tax are applied later, when the stated total is reconciled. */
export function readOrder(orderNumber: string, cells: OrderCells, usualCurrency: string): Bill {
  const { rows, context } = cells;
  const { values } = context;
  const first = <Value>(target: string, parse: Parse<Value>) => cells.ofOrder(target, parse)[0];
  const identifier = (target: string) => joined(cells.ofOrder(target, (text) => values.identifier(text)));

  // Grouping used the raw order number, so validate it now.
  cells.ofRow(rows[0]!, 'orderNumber', (text) => values.identifier(text));
  first('currencyCode', (text) => cells.noteCurrency(values.currency(text)));
  const taxIncluded = first('taxIncluded', (text) => values.boolean(text));
  const lines = rows.map((row) => readLine(cells, row, taxIncluded));
  const groups = rowsByDelivery(cells);
  const deliveryOf = new Map(groups.slice(1).flatMap((own, at) => own.map((row) => [row, at + 1])));
  for (const [at, read] of lines.entries()) {
    if (read && deliveryOf.has(rows[at]!)) read.line.delivery = deliveryOf.get(rows[at]!);
  }
  const charges = readCharges(cells);
  const asTotal: Parse<ExactNumber> = (text, at, row) =>
    isNoValue(text) ? undefined : cells.asAmount(text, at, row);
  const stated =
    summed(cells.ofOrder('orderTotal', asTotal)) ??
    summed(rows.flatMap((row) => cells.ofRow(row, 'rowTotal', cells.asAmount)));

  const order: ImportedOrder = {
    orderNumber,
    currencyCode: usualCurrency,
    taxIncluded: taxIncluded ?? true,
    orderState: readState(cells),
    createdAt: readCreation(cells),
    customerNumber: identifier('customerNumber'),
    channelKey: identifier('channelKey'),
    invoiceAddress: readAddress(cells, 'invoiceAddress'),
    tags: first('tags', (text) => values.json(text, z.array(keyTextSchema))),
    dynamic: readDynamic(cells),
    deliveries: groups.map((own) => readDelivery(cells, own)),
    orderLines: sortedByLineNumber(cells, lines),
    adjustments: first('adjustments', (text) => values.json(text, adjustmentsSchema)) ?? [],
  };
  order.currencyCode = cells.currency ?? usualCurrency;
  const codes = new Set(rows.flatMap((row) => cells.ofRow(row, 'discountCode', asText)));
  const discountCode = joined([...codes]);
  return {
    order,
    rows: lines,
    charges,
    stated: stated === undefined ? undefined : decimal(stated),
    taxIncluded,
    discountCode,
  };
}

/** Without a column for delivery numbers, an order has one delivery. */
function rowsByDelivery(cells: OrderCells): SortedRow[][] {
  if (!cells.context.mapping.sources.has('delivery.number')) return [cells.rows];
  const groups = Map.groupBy(cells.rows, (row) => cells.ofRow(row, 'delivery.number', asText)[0]);
  const unnumbered = groups.get(undefined) ?? [];
  if (!unnumbered.some((row) => cells.ofRow(row, 'quantity', asText).length > 0)) groups.delete(undefined);
  return [...groups.values()];
}

function readDelivery(cells: OrderCells, rows: SortedRow[]): ImportedDelivery {
  const asState: Parse<ImportedDelivery['state']> = (text) => {
    if (text === 'completed' || text === 'cancelled') return text;
    if (text === 'open' || text === 'cancelledByOrder') return undefined;
    throw new BadValue(`is ${quote(text)}, which is not open, completed or cancelled`);
  };
  return {
    state: cells.ofOrder('delivery.state', asState, rows)[0],
    shippingPrice: summed(cells.ofOrder('delivery.shippingPrice', cells.asAmount, rows)),
    address: readAddress(cells, 'deliveryAddress', rows),
    dynamic: cells.ofOrder('delivery.dynamic', cells.asJsonObject, rows)[0],
  };
}

function sortedByLineNumber(cells: OrderCells, lines: Bill['rows']): ImportedOrder['orderLines'] {
  if (!cells.context.mapping.sources.has('orderLineNumber')) return lines.flatMap((read) => read?.line ?? []);
  const numbered = lines.flatMap((read, at) =>
    read
      ? { ...read, number: Number(cells.ofRow(cells.rows[at]!, 'orderLineNumber', asText)[0]) || Infinity }
      : [],
  );
  return numbered.sort((a, b) => a.number - b.number || 0).map(({ line }) => line);
}

function readCreation(cells: OrderCells): string | undefined {
  const { mapping, values } = cells.context;
  const instants: string[] = [];
  const asInstant: Parse<string> = (text, at, row) => {
    const [clock] = cells.ofRow(row, 'createdTime', (time) => values.clock(time));
    const isUtc = [at, ...columnsOf(mapping, 'createdTime')].some((place) =>
      isUtcHeader(mapping.headers[place] ?? ''),
    );
    const zone = isUtc
      ? FixedOffsetZone.utcInstance
      : cells.ofRow(row, 'timeZone', (name) => values.timeZone(name))[0];
    instants.push(values.instant(text, clock, zone));
    return instants.at(-1);
  };
  const [first] = cells.ofOrder('createdAt', asInstant);
  if (!mapping.layout) return first;
  // Take the earliest time, since a shop's export may list a refund before its sale.
  if (mapping.sources.has('createdTime'))
    for (const row of cells.rows) cells.ofRow(row, 'createdAt', asInstant);
  cells.disagreements.delete('createdAt');
  return instants.sort((a, b) => Date.parse(a) - Date.parse(b))[0];
}

function readState(cells: OrderCells): OrderState | undefined {
  const { mapping, findings } = cells.context;
  const asState: Parse<OrderState> = (text, at, { line }) => {
    const state = stateOf(text, mapping.layout?.states);
    if (state !== undefined) return state;
    findings.warn(
      'STATE_UNKNOWN',
      (count) =>
        `${mapping.headers[at]} has a word that is not known in ${counted(count, 'row')}, such as ${quote(text)} on line ${line}. ` +
        "Such orders come in confirmed; a layout's states can say otherwise (--layout).",
    );
    return undefined;
  };
  // These columns hold yes/no or a date, and a date counts as yes.
  const answers = (target: string) =>
    cells.rows.flatMap((row) =>
      cells.ofRow(row, target, (text) => (isNoValue(text) ? undefined : (booleanOf(text) ?? true))),
    );
  const states = cells.ofOrder('orderState', asState);
  if (mapping.sources.has('cancelledAt') && answers('cancelledAt').includes(true)) states.push('cancelled');
  const { origin } = mapping.sources.get('paidAt') ?? {};
  const paid = origin ? answers('paidAt') : [];
  if (paid.length > 0 || (origin && origin !== 'guess'))
    states.push(paid.includes(true) ? 'confirmed' : 'pending');
  return (['cancelled', 'pending', 'confirmed'] as const).find((state) => states.includes(state));
}

function readDynamic(cells: OrderCells): JsonObject | undefined {
  const { values, dynamicTargets } = cells.context;
  const fields = new Map<string, JsonValue>(
    cells.ofOrder('order.dynamic', cells.asJsonObject).flatMap(Object.entries),
  );
  for (const target of dynamicTargets.order) {
    const text = joined(cells.ofOrder(target, (cell, at) => values.kept(cell, at)));
    if (text !== undefined) fields.set(target.slice(ORDER_DYNAMIC.length), text);
  }
  for (const { line, orderDynamic } of cells.rows) {
    if (orderDynamic === undefined) continue;
    for (const [key, value] of Object.entries(parseJson(orderDynamic) as JsonObject)) {
      if (fields.has(key)) cells.compare(ORDER_DYNAMIC + key, fields.get(key), value, line);
      else fields.set(key, value);
    }
  }
  return fields.size > 0 ? Object.fromEntries(fields) : undefined;
}
