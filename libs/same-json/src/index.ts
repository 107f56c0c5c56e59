import { isExactNumber, isJsonObject, numberText, type JsonValue } from '#json';
import Big from 'big.js';

/** Ignores the order of keys and the spelling of numbers, both of which the server may change. */
export function isSameJson(a: JsonValue | undefined, b: JsonValue | undefined): boolean {
  if (a === b) return true;
  if (isExactNumber(a) && isExactNumber(b)) return new Big(numberText(a)).eq(numberText(b));
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((each, at) => isSameJson(each, b[at]));
  if (!isJsonObject(a) || !isJsonObject(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSameJson(a[key], b[key]))
  );
}
