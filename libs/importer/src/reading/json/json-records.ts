import { parseRequestJson, type JsonValue } from '#json';
import { messageOf } from '#wording';
import { splitLines, type Text } from '../lines.js';
import { unwrap } from './wrappers.js';

/** An order, an order line, or the reason why it cannot be read. */
export type JsonRecord = { line: number; text?: string } & ({ value: JsonValue } | { fault: string });

const parseLine = (text: string) => parseRequestJson(text.trim().replace(/,$/, ''));

/** Whether the first line is a whole object, or a damaged one with further objects on the lines below. */
export function isJsonLines(start: string): boolean {
  const [, first] = /^(\{.*)[\r\n]/.exec(start) ?? [];
  if (first === undefined) return false;
  try {
    parseLine(first);
    return true;
  } catch {
    return !/[{[,:]\s*$/.test(first) && /[\r\n]\{/.test(start);
  }
}

/** A damaged line becomes a fault, and the lines after it are still read. */
export async function* readJsonLines(text: Text): AsyncGenerator<JsonRecord[]> {
  let before = 0;
  for await (const batch of splitLines(text())) {
    yield batch.flatMap((text, index): JsonRecord[] => {
      const line = before + index + 1;
      if (/^\s*((```|\/\/).*\s*)?$/.test(text)) return [];
      try {
        return unwrap(parseLine(text)).map((value) => ({ line, value }));
      } catch (error) {
        return [{ line, text, fault: `The line is not valid JSON (${messageOf(error)})` }];
      }
    });
    before += batch.length;
  }
}
