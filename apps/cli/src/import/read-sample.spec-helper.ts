import {
  Findings,
  gunzipStream,
  MemoryScratch,
  previewOf,
  readOrderFile,
  storedBlob,
  totalOf,
} from '#importer';
import { strToU8, zipSync } from 'fflate';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { diskHost, storedAt } from './disk-host.js';

const folder = mkdtempSync(join(tmpdir(), 'ordna-order-file-'));
afterAll(() => rmSync(folder, { recursive: true }));

export function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const browserHost = { ...diskHost, newScratch: () => new MemoryScratch(), gunzip: gunzipStream };

/** Reads a file as a dry run does, from disk and from memory, which must agree. */
export async function read(content, options = {}, maxLines = 5) {
  const [onDisk, inMemory] = await Promise.allSettled([
    readOn(diskHost, await storedAt(saved('orders', content)), options, maxLines),
    readOn(browserHost, storedBlob(new Blob([content])), options, maxLines),
  ]);
  // After that word comes the unpacker's own reason.
  const outcomeOf = ({ value, reason }) =>
    reason?.message.replace(/(?<=cut short).*/s, '') ?? JSON.stringify(value);
  expect(outcomeOf(inMemory)).toBe(outcomeOf(onDisk));
  if (onDisk.reason) throw onDisk.reason;
  return onDisk.value;
}

/** `totals` are added up anew from each order's parts, as the store would. */
async function readOn(host, stored, options, maxLines) {
  const findings = new Findings();
  const file = await readOrderFile(stored, {
    host,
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
