import { stringify } from 'csv-stringify/sync';

/** A cell is also quoted for what a spreadsheet in another country takes as a separator. */
export function csvLine(cells: string[]): string {
  return stringify([cells], {
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
    quoted_empty: cells.length === 1,
  });
}
