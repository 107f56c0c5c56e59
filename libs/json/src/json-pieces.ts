import { isJsonObject } from './exact-number.js';

/** `JSON.stringify` in pieces, since writing one long string takes several times its size in native memory. */
export function* jsonPieces(value: unknown, depth = 2): Generator<string> {
  if (depth === 0 || !isJsonObject(value)) {
    yield JSON.stringify(value);
    return;
  }
  let separator = '';
  yield '{';
  for (const [key, member] of Object.entries<unknown>(value)) {
    if (member === undefined) continue;
    yield `${separator}${JSON.stringify(key)}:`;
    yield* jsonPieces(member, depth - 1);
    separator = ',';
  }
  yield '}';
}
