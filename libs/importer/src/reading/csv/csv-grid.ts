import type { Grid } from '../grid-table.js';
import { findHeaderRow, type ColumnFlags } from '../header-row.js';
import { declaredDelimiterOf, firstOf, splitLines, type Text } from '../lines.js';
import { CsvRecords } from './csv-records.js';

const HEAD_LINES = 1000;
const DELIMITER_NAMES: Record<string, string> = {
  ',': 'commas',
  ';': 'semicolons',
  '\t': 'tabs',
  '|': 'pipes',
};

export async function openCsv(
  text: Text,
  asked: string | undefined,
  columnFlags: ColumnFlags,
): Promise<Grid> {
  const head = await firstOf(splitLines(text()), HEAD_LINES);
  const declared = asked ?? declaredDelimiterOf(head[0] ?? '');
  const starts = (declared ? [declared] : Object.keys(DELIMITER_NAMES)).map((delimiter) => ({
    delimiter,
    records: new CsvRecords(delimiter).read(head, true),
  }));
  const header = findHeaderRow(starts, columnFlags);
  const delimiter = header?.delimiter ?? ',';
  return {
    format: `text separated by ${DELIMITER_NAMES[delimiter] ?? delimiter}`,
    header,
    async *records({ width, mapping }) {
      const records = new CsvRecords(delimiter, { width, isStrict: mapping.layout?.verbatim });
      for await (const lines of splitLines(text())) yield records.read(lines);
      yield records.read([], true);
    },
  };
}
