import { isJsonObject, type JsonValue } from '#json';
import { isSameJson } from '#same-json';

/** A side is missing where the path is added or removed. */
export interface Change {
  path: string;
  before?: JsonValue;
  after?: JsonValue;
}

/** Objects are compared key by key, in any order, and numbers by their exact values. */
export function changesBetween(
  before: JsonValue | undefined,
  after: JsonValue | undefined,
  path = '',
): Change[] {
  if (isJsonObject(before) && isJsonObject(after)) {
    const [old, next] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
    const keys = new Set([...next.keys(), ...old.keys()]);
    return [...keys].flatMap((key) =>
      changesBetween(old.get(key), next.get(key), path ? `${path}.${key}` : key),
    );
  }
  return isSameJson(before, after) ? [] : [{ path, before, after }];
}

export function describeChange({ path, before, after }: Change): string {
  if (before === undefined) return `+ ${path}: ${JSON.stringify(after)}`;
  if (after === undefined) return `- ${path}: ${JSON.stringify(before)}`;
  return `~ ${path}: ${JSON.stringify(before)} → ${JSON.stringify(after)}`;
}
