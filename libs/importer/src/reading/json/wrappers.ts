import { isJsonObject, type JsonObject, type JsonValue } from '#json';
import { quote } from '#wording';
import { headerKey } from '../../targets/header-keys.js';
import { HEADER_NAMES } from '../../targets/header-names.js';

// Tells an object that only wraps orders, such as {"count": 2, "orders": […]}, from an order.

export const LINE_LISTS = ['orderLines', 'lines', 'items', 'lineItems', 'line_items', 'order_lines'];

const WRAPPER_KEYS = /^(orders?|data|results?|records|rows|value|payload|response)$/i;
const MAX_WRAPPER_KEYS = 12;
const ORDER_NUMBERS = new Set(HEADER_NAMES.get('orderNumber'));
const QUANTITIES = new Set(HEADER_NAMES.get('quantity'));

export const isOrdersKey = (key: string | undefined) => key?.toLowerCase() === 'orders';

const hasLines = (object: JsonObject) => LINE_LISTS.some((key) => Array.isArray(object[key]));

const hasValueNamed = (names: Set<string>, object: JsonObject) =>
  Object.entries(object).some(([key, value]) => !isJsonObject(value) && names.has(headerKey(key)));

const isOrder = (object: JsonObject) =>
  'id' in object || Object.keys(object).length > MAX_WRAPPER_KEYS || hasValueNamed(ORDER_NUMBERS, object);

export const mayWrap = (parent: JsonObject, key: string) => WRAPPER_KEYS.test(key) && !isOrder(parent);

/** Whether the array at `key` lists orders. Unless `isWhole`, `parent` is partly parsed and may yet be an order. */
export function listsOrders(
  parent: JsonObject,
  key: string,
  first: JsonValue | undefined,
  isWhole: boolean,
): boolean {
  if (isOrdersKey(key)) return true;
  if (isOrder(parent)) return false;
  if (!isJsonObject(first)) return first === undefined && WRAPPER_KEYS.test(key);
  if (hasLines(first)) return true;
  if (LINE_LISTS.includes(key)) return isWhole && hasValueNamed(ORDER_NUMBERS, first);
  return WRAPPER_KEYS.test(key) || hasValueNamed(ORDER_NUMBERS, first) || hasValueNamed(QUANTITIES, first);
}

/** The orders or order lines in a value, without what is around them. */
export function unwrap(value: JsonValue): JsonValue[] {
  if (Array.isArray(value)) return value.flatMap(unwrap);
  return (isJsonObject(value) && contentOf(value)) || [value];
}

/** The orders inside a wrapper object, or undefined if the object is not a wrapper. */
export function contentOf(object: JsonObject): JsonValue[] | undefined {
  const contents = Object.entries(object).flatMap(([key, member]): [string, JsonValue[]][] => {
    if (Array.isArray(member)) return listsOrders(object, key, member[0], true) ? [[key, member]] : [];
    if (!isJsonObject(member) || !mayWrap(object, key)) return [];
    const inner = contentOf(member) ?? (hasLines(member) ? [member] : undefined);
    return inner ? [[key, inner]] : [];
  });
  const [first, second] = contents.filter(([, orders]) => orders.length > 0);
  const named = contents.find(([key]) => isOrdersKey(key));
  if (first && second && !named) throw twoListsError(first[0]);
  return (named ?? first ?? contents[0])?.[1];
}

export const twoListsError = (key: string) =>
  new Error(
    `The file has several lists that could be its orders, such as ${quote(key)}. Import each from a file of its own.`,
  );
