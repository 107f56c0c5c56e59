import { isJsonObject, parseJson } from '#json';
import { fullKey } from '../targets/header-keys.js';
import { declaredNames, type Layout } from './layout.js';

/** Turns a row that holds a whole order, with its lines in numbered columns, into a row for each line. */
export interface Spread {
  /** The columns appended to each new row, named as in the layout. */
  headers: string[];
  /** The numbered columns from which the appended ones are filled. */
  consumed: number[];
  rowsOf(cells: string[]): string[][];
}

/** `Item {n}` is a numbered column, and `Item {n}.sku` a value in one whose cells are `key:value|key:value`. */
const NUMBERED = /^(.*\{n\}[^.]*)(?:\.(.+))?$/;

export function spreadOf(headers: string[], layout: Layout): Spread | undefined {
  const named = declaredNames(layout).flatMap((header) => {
    const [, pattern, key] = NUMBERED.exec(header) ?? [];
    const places = pattern === undefined ? new Map<number, number>() : placesByNumber(pattern, headers);
    return places.size > 0 ? { header, pattern: pattern!, key, places } : [];
  });
  if (named.length === 0) return undefined;

  const packed = named.filter(({ key }) => key !== undefined);
  // A further column gets what the layout does not name of a packed cell, such as a variant's size.
  const rests = [...new Map(packed.map((each) => [each.pattern, each])).values()];
  const knownKeys = packed.map(({ key }) => key);
  const numbers = [...new Set(named.flatMap(({ places }) => [...places.keys()]))].sort((a, b) => a - b);
  const consumed = [...new Set(named.flatMap(({ places }) => [...places.values()]))];

  return {
    headers: [...named.map(({ header }) => header), ...rests.map(({ pattern }) => pattern)],
    consumed,
    rowsOf(cells) {
      const lines = numbers.flatMap((number) => {
        const cellOf = ({ places }: (typeof named)[0]) => cells[places.get(number) ?? -1] ?? '';
        if (!named.some(cellOf)) return [];
        const pairs = new Map(rests.map((each) => [each.pattern, unpack(cellOf(each))]));
        const values = named.map((each) =>
          each.key === undefined
            ? cellOf(each)
            : (pairs.get(each.pattern)!.find(([key]) => key === each.key)?.[1] ?? ''),
        );
        const others = [...pairs.values()].map((all) =>
          all
            .flatMap(([key, value]) => (value === '' || knownKeys.includes(key) ? [] : `${key}:${value}`))
            .join('|'),
        );
        return [[...values, ...others]];
      });
      const own = cells.map((cell, at) => (consumed.includes(at) ? '' : cell));
      if (lines.length === 0) lines.push([...named, ...rests].map(() => ''));
      return lines.map((line) => [...own, ...line]);
    },
  };
}

function placesByNumber(pattern: string, headers: string[]): Map<number, number> {
  const parts = pattern.split('{n}').map((part) => fullKey(`${part}.`));
  const shape = new RegExp(`^${parts.join('(\\d+)')}$`);
  return new Map(
    headers.flatMap((header, at): [number, number][] => {
      const number = shape.exec(fullKey(header))?.[1];
      return number === undefined ? [] : [[Number(number), at]];
    }),
  );
}

/** Nothing is escaped in such a cell, so a `|` ends a value only where a key follows it. */
function unpack(cell: string): [key: string, value: string][] {
  const object = cell.startsWith('{') ? jsonIn(cell) : undefined;
  if (isJsonObject(object)) {
    return Object.entries(object).map(([key, value]) => [
      key,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);
  }
  return cell.split(/\|(?=[\w-]+:)/).map((pair) => {
    const colon = pair.indexOf(':');
    return [pair.slice(0, Math.max(0, colon)), pair.slice(colon + 1).trim()];
  });
}

function jsonIn(cell: string): unknown {
  try {
    return parseJson(cell);
  } catch {
    return undefined;
  }
}
