import { stringify } from 'csv-stringify/sync';
import * as fc from 'fast-check';
import { CsvRecords } from './csv-records.js';
import { decodeChunks, splitLines } from '../lines.js';

const read = (text) => new CsvRecords(',').read(text.split(/(?<=\n)/), true);

test('what csv-stringify writes reads back with its line numbers, however the bytes are cut', async () => {
  const cell = fc.string({
    unit: fc.constantFrom('a', 'ö', '😀', ' ', '"', ',', ';', '\t', '\n'),
    maxLength: 6,
  });
  const property = fc.asyncProperty(
    fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { maxLength: 8 }),
    fc.constantFrom(',', ';', '\t'),
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.integer({ min: 1, max: 20 }),
    async (rows, delimiter, lineEnd, size) => {
      const bytes = Buffer.from(stringify(rows, { delimiter }).replaceAll('\n', lineEnd));
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      );
      const reader = new CsvRecords(delimiter);
      const records = [];
      for await (const batch of splitLines(decodeChunks(chunks, 'utf-8')))
        records.push(...reader.read(batch));
      records.push(...reader.read([], true));

      const linesBefore = (at) =>
        rows.slice(0, at).reduce((sum, row) => sum + row.join().split('\n').length, 0);
      const asWritten = (cells) => cells.map((text) => text.replaceAll('\n', lineEnd));
      expect(records).toEqual(
        rows.map((cells, at) => ({ line: linesBefore(at) + 1, cells: asWritten(cells) })),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test('quotes that enclose no whole cell are text', () => {
  expect(read('7" frame,"Noel" lantern, "a,b" ')[0].cells).toEqual(['7" frame', '"Noel" lantern', 'a,b']);
});

test('between tabs, a quote that opens a title does not swallow the next row', () => {
  const lines = ['1\t"Best mug\t2\n', '2\tFrame 7"\t1\n', '3\t"a\tb"\t1'];
  expect(new CsvRecords('\t', { width: 3 }).read(lines, true).map(({ cells }) => cells[1])).toEqual([
    '"Best mug',
    'Frame 7"',
    'a\tb',
  ]);
});

test('a backslash before a closing quote is text', () => {
  expect(read('"C:\\",",x","D:\\"')[0].cells).toEqual(['C:\\', ',x', 'D:\\']);
});

test('a quote that is never closed spoils only its own record', () => {
  expect(read('1,"open\n2,plain\n3,"quoted"\n4,"open')).toMatchObject([
    { line: 1, hasUnclosedQuote: true },
    { line: 2, cells: ['2', 'plain'] },
    { line: 3, cells: ['3', 'quoted'] },
    { line: 4, hasUnclosedQuote: true },
  ]);
});
