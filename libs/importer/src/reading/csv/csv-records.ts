import { withoutLineEnd } from '../lines.js';
import type { GridRecord } from '../table.js';

export interface CsvDialect {
  /** How many cells the header has. */
  width?: number;
  /** A backslash never escapes a quote. */
  isStrict?: boolean;
}

const MAX_LINES_PER_RECORD = 500;

/**
 * Turns lines into records. Unlike a general CSV parser it knows each record's line, and a quote that
 * is never closed spoils that one record instead of all that follow.
 */
export class CsvRecords {
  private waiting: string[] = [];
  private nextLine = 1;

  constructor(
    private readonly delimiter: string,
    private readonly dialect: CsvDialect = {},
  ) {}

  /** Lines of an unfinished record are held for the next call, unless `isLast` is set. */
  read(batch: string[], isLast = false): GridRecord[] {
    const lines = this.waiting.concat(batch);
    const records: GridRecord[] = [];
    let at = 0;
    while (at < lines.length) {
      const line = this.nextLine + at;
      const text = withoutLineEnd(lines[at]!);
      let parsed = text.includes('"') ? this.parse(lines, at) : undefined;
      const isWholeLine =
        typeof parsed === 'object' && parsed.last === at && parsed.cells.length === this.dialect.width;
      if (parsed === undefined || (!isWholeLine && this.isUnquotedRow(text))) {
        parsed = { cells: text.split(this.delimiter), last: at };
      }
      if (parsed === 'open' && !isLast) break;
      if (typeof parsed === 'string') {
        records.push({ line, cells: text.split(this.delimiter), hasUnclosedQuote: true });
        at++;
      } else {
        records.push({ line, cells: parsed.cells });
        at = parsed.last + 1;
      }
    }
    this.waiting = lines.slice(at);
    this.nextLine += at;
    return records;
  }

  /** Files with tabs often quote nothing, so a cell may start with a quote that it never closes. */
  private isUnquotedRow(text: string): boolean {
    if (this.delimiter !== '\t') return false;
    const cells = text.split('\t');
    return cells.length === this.dialect.width && !cells.at(-1)!.startsWith('"');
  }

  private parse(lines: string[], first: number): { cells: string[]; last: number } | 'open' | 'broken' {
    const cells: string[] = [];
    let last = first;
    let text = withoutLineEnd(lines[first]!);
    for (let start = 0; start <= text.length;) {
      const opening = this.skipPadding(text, start);
      const escaped = text[opening] === '"' && !this.dialect.isStrict && this.backslashQuoted(text, opening);
      if (escaped) {
        cells.push(escaped.slice(1, -1).replace(/\\(["\\])/g, '$1'));
        start = opening + escaped.length + 1;
        continue;
      }
      if (text[opening] === '"') {
        const openedOn = last;
        let closing = closingQuote(text, opening + 1);
        while (closing < 0) {
          if (last - first >= MAX_LINES_PER_RECORD) return 'broken';
          if (++last === lines.length) return 'open';
          const searched = text.length;
          const before = lines[last - 1]!;
          text += before.slice(withoutLineEnd(before).length) + withoutLineEnd(lines[last]!);
          closing = closingQuote(text, searched);
        }
        const end = this.skipPadding(text, closing + 1);
        if (end === text.length || text[end] === this.delimiter) {
          cells.push(text.slice(opening + 1, closing).replaceAll('""', '"'));
          start = end + 1;
          continue;
        }
        if (last > openedOn) return 'broken';
        // The quotes are part of the text, as in: "Noel" lantern
      }
      const delimiter = text.indexOf(this.delimiter, start);
      const end = delimiter < 0 ? text.length : delimiter;
      cells.push(text.slice(start, end));
      start = end + 1;
    }
    return { cells, last };
  }

  /** The cell at `opening`, if it writes its inner quotes as `\"`, as MySQL and Spark do. */
  private backslashQuoted(text: string, opening: number): string | undefined {
    if (!text.includes('\\"', opening)) return undefined;
    const [cell = ''] = /^"(?:[^"\\]|\\.)*"/.exec(text.slice(opening)) ?? [];
    const isWhole = (text[opening + cell.length] ?? this.delimiter) === this.delimiter;
    // In `"C:\",…` the quote closes the cell.
    const isEscaping = /\\"./.test(cell) && !cell.includes(`\\"${this.delimiter}`);
    return isWhole && isEscaping ? cell : undefined;
  }

  private skipPadding(text: string, from: number): number {
    let at = from;
    while ((text[at] === ' ' || text[at] === '\t') && text[at] !== this.delimiter) at++;
    return at;
  }
}

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
