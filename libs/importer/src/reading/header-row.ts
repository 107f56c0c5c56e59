import { mapColumns, type MappingAttempt } from '../columns/map-columns.js';
import { columnsOf, type Mapping } from '../columns/mapping.js';
import { recogniseLayout, type Candidates } from '../layouts/catalogue.js';
import { spreadOf } from '../layouts/spread-lines.js';
import type { ColumnChoice } from '../targets/column-choices.js';
import { HeaderIndex } from '../targets/header-keys.js';
import { REQUIRED_TARGETS } from '../targets/targets.js';
import { cleanCell, filledWidth, type GridRecord } from './table.js';

/** The --column and --layout flags, parsed. */
export interface ColumnFlags {
  choices: ColumnChoice[];
  candidates: Candidates;
}

export interface HeaderRow extends MappingAttempt {
  line: number;
  headers: string[];
  /** How many cells it has, empty ones at its end too. */
  width: number;
  delimiter?: string;
  /** The first records after it, cleaned. */
  below: GridRecord[];
}

const HEADER_CANDIDATES = 100;

/**
 * Finds the first row with every required column, trying each delimiter in `starts`. If there is none, returns the
 * likeliest row, for its error message.
 */
export function findHeaderRow(
  starts: { delimiter?: string; records: GridRecord[] }[],
  { choices, candidates }: ColumnFlags,
): HeaderRow | undefined {
  const rows = starts.flatMap(({ delimiter, records }) => {
    const filled = records
      .map((record) => ({ ...record, cells: record.cells.map(cleanCell) }))
      .filter(({ cells }) => filledWidth(cells) > 0);
    return filled.slice(0, HEADER_CANDIDATES).map((record, at) => ({ ...record, delimiter, filled, at }));
  });

  let likeliest: { row: HeaderRow; rank: number } | undefined;
  for (const { line, cells, delimiter, filled, at } of rows.sort((a, b) => a.line - b.line)) {
    const headers = cells.slice(0, filledWidth(cells));
    const index = new HeaderIndex(headers);
    const layout = recogniseLayout(
      candidates,
      (each) => (name) =>
        name.includes('{n}')
          ? !!spreadOf(headers, each)?.headers.includes(name)
          : index.find(name).length > 0,
    );
    const attempt = mapColumns(headers, { choices, layout });
    const row = { ...attempt, line, headers, width: cells.length, delimiter, below: filled.slice(at + 1) };
    if (attempt.isComplete) return refuseNumericHeaders(row);
    const known = attempt.mapping.sources.size;
    const rank = known > 1 ? known * 1000 : headers.length;
    if (rank > (likeliest?.rank ?? 0)) likeliest = { row, rank };
  }
  return likeliest?.row;
}

/** Columns chosen by position (#3) match any row, so check that the row is not data. */
function refuseNumericHeaders(row: HeaderRow): HeaderRow {
  const amounts = columnsOf(row.mapping, 'quantity', 'unitPrice', 'lineTotal');
  if (amounts.length === 0 || !amounts.every((at) => /^[-\d.,]+$/.test(row.mapping.headers[at]!))) return row;
  throw new Error(
    `Line ${row.line} holds values where the headers should be. Add a row of headers above it.`,
  );
}

/**
 * Some programs leave out empty cells at the end of a row. A short row can also have lost a cell in its
 * middle, so it passes only where other rows show that those last columns are often empty.
 */
export function minimumWidthOf({ headers, below }: HeaderRow, mapping: Mapping): number {
  const required = REQUIRED_TARGETS.flatMap((targets) => columnsOf(mapping, ...targets).slice(0, 1)).filter(
    (at) => at < headers.length,
  );
  const widths = below
    .filter(({ cells }) => required.every((at) => cells[at]))
    .map(({ cells }) => filledWidth(cells))
    .sort((a, b) => a - b);
  const oftenReached = widths[Math.max(1, Math.floor(widths.length / 20))] ?? headers.length;
  // An order's last numbered columns are empty unless it is among the largest.
  const reached = Math.min(oftenReached, ...(mapping.spread?.consumed ?? []));
  return Math.min(headers.length, Math.max(reached, ...required.map((at) => at + 1)));
}
