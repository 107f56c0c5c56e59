import { strToU8, zipSync } from 'fflate';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Findings } from './findings.js';
import { previewOf, totalOf } from './grouping/imported-order.js';
import { readOrderFile } from './order-file.js';

const folder = mkdtempSync(join(tmpdir(), 'ordna-order-file-'));
afterAll(() => rmSync(folder, { recursive: true }));

export function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Reads a file as a dry run does. `totals` are added up anew from each order's parts, as the store would. */
export async function read(content, options = {}, maxLines = 5) {
  const findings = new Findings();
  const file = await readOrderFile(saved('orders', content), {
    options: { currency: 'EUR', ...options },
    findings,
    maxLines,
  });
  const reads = [...file.orders()].flatMap((each) => each.read ?? []);
  file.close();
  const totals = reads.map(({ order }) => totalOf(order).toFixed());
  expect(reads.map(({ total }) => total.toFixed())).toEqual(totals);
  return {
    layout: file.table.mapping.layout?.name,
    orders: reads.map(({ order }) => previewOf(order)),
    totals,
    isApplied: file.isApplied,
    badRows: findings.badRows,
    warnings: findings.warnings,
  };
}

const escaped = (text) => text.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`);

/** An .xlsx file of `{sheet: rows}`. A cell is a shared text, a number, or `{xml}` with what follows `<c r="A1"`. */
export function workbookOf(sheets, parts = {}) {
  const strings = [];
  const cellOf = (cell, reference) => {
    if (cell === '') return '';
    if (cell.xml) return `<c r="${reference}" ${cell.xml}</c>`;
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    return `<c r="${reference}" t="s"><v>${strings.push(`<si><t>${escaped(cell)}</t></si>`) - 1}</v></c>`;
  };
  const rowOf = (cells, row) =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellOf(cell, String.fromCharCode(65 + at) + (row + 1))).join('')}</row>`;
  const relations = (list) =>
    `<Relationships>${list.map(([type, target], at) => `<Relationship Id="r${at}" Type="x/${type}" Target="${target}"/>`).join('')}</Relationships>`;
  const names = Object.keys(sheets);
  const files = {
    '_rels/.rels': relations([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook>${parts.properties ?? ''}<sheets>${names.map((name, at) => `<sheet name="${name}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations([
      ...names.map((_, at) => ['worksheet', `/xl/sheet${at}.xml`]),
      ['sharedStrings', 'strings.xml'],
      ['styles', 'styles.xml'],
    ]),
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/sheet${at}.xml`,
        `<worksheet><sheetData>${sheets[name].map(rowOf).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/strings.xml': `<sst>${strings.join('')}</sst>`,
    'xl/styles.xml': parts.styles ?? '<styleSheet/>',
    ...parts.files,
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])), {
      mtime: '2025-01-01',
    }),
  );
}
