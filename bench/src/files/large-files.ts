import { strToU8, Zip, ZipDeflate } from 'fflate';
import { closeSync, openSync, writeFileSync } from 'node:fs';

const LINES_PER_ORDER = 5;
const HEADERS = [
  'Order',
  'Date',
  'Customer name',
  'Email',
  'Ship address',
  'SKU',
  'Description',
  'Qty',
  'Price',
];
const TEXTS_PER_ROW = 6;
const DATE_STYLE = 1;
const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function* times(count: number, textOf: (at: number) => string): Generator<string> {
  for (let start = 0; start < count; start += 1000) {
    yield Array.from({ length: Math.min(1000, count - start) }, (_, at) => textOf(start + at)).join('');
  }
}

/** Every cell of text has a shared string of its own, which is the hardest case for a reader's memory. */
export function writeWorkbook(path: string, rows: number): void {
  const shared = (index: number) => `<c t="s"><v>${index}</v></c>`;
  const textsOf = (row: number) => {
    const order = Math.floor(row / LINES_PER_ORDER);
    return [
      `X${order}`,
      `Jürgen Müller ${order}`,
      `buyer${order}@example.com`,
      `${order} Long Street`,
      `P${row}`,
      `Hand-made brass lantern, number ${row}`,
    ];
  };
  const rowOf = (row: number) => {
    const [number, ...others] = Array.from({ length: TEXTS_PER_ROW }, (_, at) =>
      shared(HEADERS.length + row * TEXTS_PER_ROW + at),
    );
    const date = `<c s="${DATE_STYLE}"><v>${45_000 + Math.floor(row / LINES_PER_ORDER) / 1440}</v></c>`;
    return `<row>${number}${date}${others.join('')}<c><v>${1 + (row % 3)}</v></c><c><v>${(row % 9973) / 100}</v></c></row>`;
  };
  const items = (texts: string[]) => texts.map((text) => `<si><t>${text}</t></si>`).join('');
  const relations = (targets: Record<string, string>) =>
    `<Relationships>${Object.entries(targets)
      .map(([type, target]) => `<Relationship Id="${type}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
      .join('')}</Relationships>`;
  const parts: Record<string, Iterable<string>[]> = {
    '_rels/.rels': [[relations({ officeDocument: 'xl/workbook.xml' })]],
    'xl/_rels/workbook.xml.rels': [
      [relations({ worksheet: 'sheet.xml', sharedStrings: 'strings.xml', styles: 'styles.xml' })],
    ],
    'xl/workbook.xml': [
      [
        `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="Orders" r:id="worksheet"/></sheets></workbook>`,
      ],
    ],
    'xl/styles.xml': [
      [`<styleSheet ${MAIN}><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`],
    ],
    'xl/strings.xml': [
      [`<sst ${MAIN}>`, items(HEADERS)],
      times(rows, (row) => items(textsOf(row))),
      ['</sst>'],
    ],
    'xl/sheet.xml': [
      [`<worksheet ${MAIN}><sheetData><row>${HEADERS.map((_, at) => shared(at)).join('')}</row>`],
      times(rows, rowOf),
      ['</sheetData></worksheet>'],
    ],
  };

  const file = openSync(path, 'w');
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    writeFileSync(file, bytes);
  });
  for (const [name, sections] of Object.entries(parts)) {
    const entry = new ZipDeflate(name, { level: 1 });
    zip.add(entry);
    for (const section of sections) for (const text of section) entry.push(strToU8(text));
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  closeSync(file);
}

/** Orders as WooCommerce's API gives them, in one array on one line. */
export function writeJsonArray(path: string, megabytes: number): void {
  const orderOf = (id: number) => {
    const address = {
      first_name: 'Jürgen',
      last_name: `Müller ${id}`,
      address_1: `${id} Long Street`,
      postcode: '28195',
      city: 'Bremen',
      country: 'DE',
    };
    const lineOf = (at: number) => ({
      id: id * 10 + at,
      name: `Hand-made brass lantern, number ${id % 997}`,
      sku: `P${(id + at) % 997}`,
      quantity: 3,
      subtotal: '10.00',
      total: '9.00',
      meta_data: [{ key: 'engraving', value: `For the house at ${id} Long Street. `.repeat(12) }],
    });
    return JSON.stringify({
      id,
      number: `J${id}`,
      status: 'processing',
      currency: 'EUR',
      date_created_gmt: new Date(Date.UTC(2024, 0, 1, 0, id)).toISOString().slice(0, 19),
      discount_total: '5.00',
      shipping_total: '4.90',
      total_tax: '9.48',
      total: '59.38',
      billing: { ...address, email: `buyer${id}@example.com` },
      shipping: address,
      line_items: Array.from({ length: LINES_PER_ORDER }, (_, at) => lineOf(at)),
    });
  };
  const count = Math.ceil((megabytes * 1e6) / orderOf(10_000).length);
  const file = openSync(path, 'w');
  for (const text of times(count, (id) => `${id === 0 ? '[' : ','}${orderOf(id)}`)) writeFileSync(file, text);
  writeFileSync(file, ']');
  closeSync(file);
}
