import { isJsonObject, type JsonObject, type JsonValue } from '#json';
import { LINE_LISTS } from './wrappers.js';

/** Values by their dotted paths. */
export type Fields = Map<string, JsonValue>;

/** A JSON record as rows. With a layout, order fields are in `order`. Without one, each line has a copy. */
export interface FlatRecord {
  order: Fields;
  lines: Fields[];
  /** Without a layout: the keys of an order's list of lines. Its other keys are the order's own. */
  lineKeys?: Set<string>;
}

/** `linesPath` is a layout's dotted path to the lines, and prefixes their keys. A string result is an error. */
export function flattenRecord(value: JsonValue, linesPath: string | undefined): FlatRecord | string {
  if (!isJsonObject(value)) return 'The value is not a JSON object';
  if (linesPath === undefined) return flattenUsual(value);
  const steps = linesPath.split('.');
  const { [steps[0]!]: list, ...order } = value;
  const lines = linesIn(list, steps, 1);
  if (lines === undefined) return `${linesPath} must list objects`;
  return { order: new Map(flatten(order)), lines: lines.map((entries) => new Map(entries)) };
}

/** An empty list gives one row without a line. */
function linesIn(
  list: JsonValue | undefined,
  steps: string[],
  depth: number,
): [string, JsonValue][][] | undefined {
  const items = isJsonObject(list) ? [list] : (list ?? []);
  if (!Array.isArray(items) || !items.every(isJsonObject)) return undefined;
  const prefix = `${steps.slice(0, depth).join('.')}.`;
  const next = steps[depth];
  const rows: [string, JsonValue][][] = [];
  for (const item of items) {
    const own = flatten(item, prefix).filter(([key]) => key !== prefix + next);
    const below = next === undefined ? [[]] : linesIn(item[next], steps, depth + 1);
    if (below === undefined) return undefined;
    for (const entries of below) rows.push([...own, ...entries]);
  }
  return rows.length > 0 ? rows : [[]];
}

function flattenUsual(value: JsonObject): FlatRecord | string {
  const listKey = LINE_LISTS.find((key) => Array.isArray(value[key]));
  if (listKey === undefined) return { order: new Map(), lines: [new Map(flattenWithAddresses(value))] };

  const { [listKey]: list, dynamic = null, ...order } = value;
  const items = list as JsonValue[];
  if (items.length === 0 || !items.every(isJsonObject)) return `${listKey} must list one or more objects`;
  const lineKeys = new Set<string>();
  const shared = flattenWithAddresses({ ...order, ...(dynamic !== null && { 'order.dynamic': dynamic }) });
  const lines = items.map((item) => {
    const fields = new Map(shared);
    for (const [own, member] of flatten(item)) {
      // A line's `id` must not hide the order's, which may be its number. Other clashing order keys get a prefix.
      const key = own === 'id' ? 'lineId' : own;
      if (fields.has(key)) fields.set(`order.${key}`, fields.get(key)!);
      fields.set(key, member);
      lineKeys.add(key);
    }
    return fields;
  });
  return { order: new Map(), lines, lineKeys };
}

/** Also opens `shipping: {address: {city}}`. */
function flattenWithAddresses(object: JsonObject): [string, JsonValue][] {
  return flatten(object).flatMap(([key, value]) =>
    key.endsWith('.address') && isJsonObject(value) ? flatten(value, `${key}.`) : [[key, value]],
  );
}

/** One level is opened, so that `invoiceAddress: {name}` is the key `invoiceAddress.name`. */
function flatten(object: JsonObject, prefix = ''): [string, JsonValue][] {
  const entries: [string, JsonValue][] = [];
  for (const [key, value] of Object.entries(object)) {
    if (!isJsonObject(value) || key.endsWith('dynamic')) entries.push([prefix + key, value]);
    else
      for (const [inner, member] of Object.entries(value)) entries.push([`${prefix}${key}.${inner}`, member]);
  }
  return entries;
}

/** The values at a path, which may lead on into a field's objects and through its lists. */
export function valuesAt(path: string, line: Fields, order: Fields): JsonValue[] {
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
    const key = path.slice(0, end);
    const value = line.has(key) ? line.get(key) : order.get(key);
    if (value === undefined) continue;
    if (end === path.length) return [value];
    const descend = (values: JsonValue[], step: string) =>
      values.flat().flatMap((each) => (isJsonObject(each) && Object.hasOwn(each, step) ? [each[step]!] : []));
    return path
      .slice(end + 1)
      .split('.')
      .reduce(descend, [value]);
  }
  return [];
}
