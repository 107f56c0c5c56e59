/** Splits items into groups whose JSON fits `maxBytes`. A larger item gets a group of its own. */
export function splitBySize<Item>(items: Item[], maxBytes: number): Item[][] {
  const parts: Item[][] = [];
  let room = 0;
  for (const item of items) {
    const bytes = Buffer.byteLength(JSON.stringify(item)) + 1;
    if (bytes > room) {
      parts.push([]);
      room = maxBytes;
    }
    parts.at(-1)!.push(item);
    room -= bytes;
  }
  return parts;
}
