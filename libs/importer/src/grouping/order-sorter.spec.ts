import * as fc from 'fast-check';
import { MemoryScratch } from '../in-memory.js';
import { OrderSorter } from './order-sorter.js';

function groupsOf(rows, maxRows, runCharacters) {
  const sorter = new OrderSorter(() => new MemoryScratch(), maxRows, runCharacters);
  try {
    for (const { orderNumber, row } of rows) sorter.add(orderNumber, row);
    return [...sorter.groups()];
  } finally {
    sorter.close();
  }
}

test('rows are grouped as in memory, wherever the runs end', async () => {
  const entry = fc.tuple(
    fc.constantFrom('1', '01', '10', 'a\tb', 'é\n', '__proto__'),
    fc.option(fc.string({ unit: 'grapheme' })),
  );
  const property = fc.property(
    fc.array(entry, { maxLength: 40 }),
    fc.integer({ min: 1, max: 300 }),
    (entries, runCharacters) => {
      const rows = entries.map(([orderNumber, cell], line) => ({
        orderNumber,
        row: cell === null ? undefined : { line, cells: [cell] },
      }));
      const expected = [...Map.groupBy(rows, ({ orderNumber }) => orderNumber)].map(([orderNumber, own]) => {
        const read = own.flatMap(({ row }) => row ?? []);
        return { orderNumber, rows: read, rowCount: read.length, isSpoiled: read.length < own.length };
      });
      expect(new Set(groupsOf(rows, 100, runCharacters))).toEqual(new Set(expected));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('more runs than are kept open still give the order of the file', () => {
  const rows = Array.from({ length: 600 }, (_, line) => ({
    orderNumber: String(line % 2),
    row: { line, cells: [] },
  }));
  const [even] = groupsOf(rows, 1000, 1);
  expect(even.rows.map(({ line }) => line)).toEqual(Array.from({ length: 300 }, (_, at) => at * 2));
});

test('rows far past the limit of an order are counted, not kept', () => {
  const [group] = groupsOf(Array(500).fill({ orderNumber: 'A', row: { line: 1, cells: [] } }), 10, 100);
  expect(group.rowCount).toBe(500);
  expect(group.rows.length).toBeLessThan(25);
});
