import { stringify } from 'csv-stringify/sync';

/** Also quotes cells with a semicolon or tab, which spreadsheets in some locales take as separators. */
export function csvLine(cells: string[]): string {
  return stringify([cells], {
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
    quoted_empty: cells.length === 1,
  });
}
