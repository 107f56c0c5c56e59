import { didYouMean } from '#contracts';
import { messageOf, quote } from '#wording';
import type { Findings } from '../../findings.js';
import type { Host, StoredFile } from '../../host.js';
import type { ImportOptions } from '../../options.js';
import { tableOfGrid } from '../grid-table.js';
import { findHeaderRow, type ColumnFlags, type HeaderRow } from '../header-row.js';
import { firstOf } from '../lines.js';
import type { Table } from '../table.js';
import { Archive } from './archive.js';
import { Workbook, type Sheet } from './workbook.js';

const HEAD_ROWS = 1000;

/** Without `--sheet` it takes the first visible sheet that has orders, and names any other that has. */
export async function openWorkbook(
  unzip: StoredFile['unzip'],
  newScratch: Host['newScratch'],
  options: ImportOptions,
  columnFlags: ColumnFlags,
  findings: Findings,
): Promise<Table> {
  const workbook = new Workbook(await Archive.open(unzip, options.maxUnpacked), newScratch());
  try {
    await workbook.load();
    const { sheets } = workbook;
    const wanted =
      options.sheet === undefined
        ? sheets.filter(({ isHidden }) => !isHidden)
        : [sheetNamed(options.sheet, sheets)];
    const found: { sheet: Sheet; header: HeaderRow }[] = [];
    for (const sheet of wanted) {
      const records = await firstOf(workbook.records(sheet), HEAD_ROWS);
      const header = findHeaderRow([{ records }], columnFlags);
      if (header) found.push({ sheet, header });
    }
    const [chosen, ...others] = found.filter(({ header }) => header.isComplete);
    if (!chosen) throw noOrdersError(found, sheets);
    if (others.length > 0) {
      const names = listed(others.map(({ sheet }) => sheet));
      findings.warn(
        'OTHER_SHEETS',
        `Only the sheet ${quote(chosen.sheet.name)} is read. There are orders in ${names} too; import each with --sheet.`,
      );
    }
    const format = `Excel workbook, sheet ${quote(chosen.sheet.name)}`;
    const grid = { format, header: chosen.header, records: () => workbook.records(chosen.sheet) };
    return { ...(await tableOfGrid(grid, columnFlags, findings)), close: () => workbook.close() };
  } catch (error) {
    workbook.close();
    throw error;
  }
}

const listed = (sheets: Sheet[]) => sheets.map(({ name }) => quote(name)).join(', ');

function sheetNamed(wanted: string, sheets: Sheet[]): Sheet {
  const sheet =
    sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  const hint = didYouMean(wanted, names);
  throw new Error(`--sheet: there is no sheet ${quote(wanted)}.${hint} The sheets are ${listed(sheets)}.`);
}

function noOrdersError(found: { sheet: Sheet; header: HeaderRow }[], sheets: Sheet[]): Error {
  const [likeliest] = found.sort((a, b) => b.header.mapping.sources.size - a.header.mapping.sources.size);
  const cause = likeliest?.header.problem!();
  const problem = likeliest
    ? `Sheet ${quote(likeliest.sheet.name)}: ${messageOf(cause)}`
    : 'The sheet is empty.';
  return new Error(
    sheets.length > 1 ? `${problem} Choose among the sheets ${listed(sheets)} with --sheet.` : problem,
    { cause },
  );
}
