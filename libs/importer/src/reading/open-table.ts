import type { Findings } from '../findings.js';
import type { Host } from '../host.js';
import { candidatesFor } from '../layouts/catalogue.js';
import type { ImportOptions } from '../options.js';
import { parseColumnChoices } from '../targets/column-choices.js';
import { openCsv } from './csv/csv-grid.js';
import { decodeInput } from './encoding.js';
import { tableOfGrid } from './grid-table.js';
import type { Input } from './input.js';
import { startOf } from './lines.js';
import type { Table } from './table.js';

const START_LENGTH = 1024 * 1024;

/** The format is told from the content, never from the file's name. */
export async function openTable(
  input: Input,
  host: Host,
  options: ImportOptions,
  findings: Findings,
): Promise<Table> {
  const columnFlags = {
    choices: parseColumnChoices(options.column ?? []),
    candidates: await candidatesFor(options.layout, host),
  };
  if (input.unzip) {
    const { openWorkbook } = await import('./workbook/workbook-table.js');
    return openWorkbook(input.unzip, host.newScratch, options, columnFlags, findings);
  }
  if (options.sheet !== undefined) throw new Error('--sheet is for .xlsx workbooks, and this file is none');

  const { encoding, text } = await decodeInput(input, options.encoding, findings);
  const start = (await startOf(text, START_LENGTH)).replace(/^\s*((```|\/\/).*\s*)*/, '');
  if (start === '') throw new Error('The file is empty');
  if (/^<(\?xml|!doctype|html|table|workbook)/i.test(start)) {
    throw new Error(
      'The file is HTML or XML, whatever its name says. Open it in a spreadsheet, and save it as .xlsx.',
    );
  }
  const table = /^(\{|\[\s*[{[\]])/.test(start)
    ? await (await import('./json/json-table.js')).openJson(text, start, columnFlags)
    : await tableOfGrid(await openCsv(text, options.delimiter, columnFlags), columnFlags, findings);
  return { ...table, format: `${table.format}, ${encoding}` };
}
