import { mapColumns } from '../columns/map-columns.js';
import { missingColumnsError } from '../columns/mapping-errors.js';
import type { Mapping } from '../columns/mapping.js';
import type { Findings } from '../findings.js';
import { REQUIRED_TARGETS } from '../targets/targets.js';
import { GridRows } from './grid-rows.js';
import { minimumWidthOf, type ColumnFlags, type HeaderRow } from './header-row.js';
import { cleanCell, filledWidth, type GridRecord, type Table } from './table.js';

/** Rows of cells, from a CSV file or a sheet. */
export interface Grid {
  format: string;
  header: HeaderRow | undefined;
  records(header: HeaderRow): AsyncIterable<GridRecord[]>;
}

export async function tableOfGrid(grid: Grid, columnFlags: ColumnFlags, findings: Findings): Promise<Table> {
  const { format, header } = grid;
  const required = REQUIRED_TARGETS.map(([target]) => target!);
  if (!header) throw missingColumnsError([], required);
  if (!header.isComplete) throw header.problem!();
  const mapping = await mapFilledColumns(header, () => grid.records(header), columnFlags);
  return {
    format,
    delimiter: header.delimiter,
    mapping,
    async *rows() {
      const minimumWidth = header.delimiter === undefined ? 0 : minimumWidthOf(header, mapping);
      const rows = new GridRows(header, mapping, minimumWidth, findings);
      for await (const records of grid.records(header)) yield rows.read(records);
      rows.skipRemarks();
    },
  };
}

/** Maps again without wholly empty columns. Reads the file only until each column that matters shows a value. */
async function mapFilledColumns(
  header: HeaderRow,
  records: () => AsyncIterable<GridRecord[]>,
  { choices }: ColumnFlags,
): Promise<Mapping> {
  const { headers, mapping } = header;
  const empty = new Set(headers.keys());
  const observe = ({ line, cells }: GridRecord) => {
    // A footer fills few cells, and a repeated header says nothing.
    if (line <= header.line || cells.filter(Boolean).length < Math.min(3, headers.length)) return;
    for (const at of empty) {
      const text = cleanCell(cells[at] ?? '');
      if (text !== '' && text !== headers[at] && text !== 'NULL' && text !== '\\N') empty.delete(at);
    }
  };
  const mapWith = (without: Iterable<number>) =>
    mapColumns(headers, { choices, layout: mapping.layout, empty: new Set(without) });
  const outcomeOf = ({ mapping: { sources }, problem }: ReturnType<typeof mapWith>) =>
    JSON.stringify([[...sources].sort(), problem !== undefined]);

  for (const record of header.below) observe(record);
  const hasRows = header.below.some(({ cells }) => filledWidth(cells) > 0) && empty.size < headers.length;
  const asIs = outcomeOf(header);
  const decisive = hasRows ? [...empty].filter((at) => outcomeOf(mapWith([at])) !== asIs) : [];
  const isOpen = () => decisive.some((at) => empty.has(at));
  if (isOpen()) {
    for await (const batch of records()) {
      for (const record of batch) observe(record);
      if (!isOpen()) break;
    }
  }
  const attempt = isOpen() ? mapWith(empty) : header;
  if (attempt.problem) throw attempt.problem();
  return attempt.mapping;
}
