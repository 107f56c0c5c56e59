import { read, workbookOf } from './read-sample.spec-helper.js';

const HEADER = ['Order', 'SKU', 'Qty', 'Price'];
const styles = `<styleSheet>
  <numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/><numFmt numFmtId="165" formatCode="00000"/>
    <numFmt numFmtId="166" formatCode="#,##0.00\\ &quot;dm&quot;"/></numFmts>
  <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
  <cellXfs>${[0, 14, 164, 165, 166, 9, 21].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`;
const STYLES = { day: 1, moment: 2, code: 3, money: 4, percent: 5, time: 6 };
const styled = (style, value) => ({ xml: `s="${STYLES[style]}"><v>${value}</v>` });

async function orderOf(headers, cells, parts = {}) {
  const { orders, badRows, totals } = await read(
    workbookOf({ Orders: [headers, cells] }, { styles, ...parts }),
  );
  expect(badRows).toEqual([]);
  return { ...orders[0], total: totals[0] };
}

test('real numbers are read as the spreadsheet shows them, and are never ambiguous', async () => {
  const order = await orderOf(
    [...HEADER, 'Zip', 'Discount'],
    [
      { xml: '><v>9.000000002001E12</v>' },
      7,
      1.234,
      styled('money', '0.30000000000000004'),
      styled('code', 4321),
      styled('percent', 0.5),
    ],
  );
  expect(order).toMatchObject({
    orderNumber: '9000000002001',
    deliveryAddress: { postalCode: '04321' },
    orderLines: [{ productNumber: '7', quantity: 1.234, unitPrice: 0.3 }],
    total: '0.1851',
  });
});

test.each([
  [['Date'], [styled('day', 45720)], {}, '2025-03-04T00:00:00.000Z'],
  [['Date'], [styled('moment', 45720.385416666664)], {}, '2025-03-04T09:15:00.000Z'],
  [
    ['Date', 'Time'],
    [styled('day', 45720), styled('time', 0.385416666666667)],
    {},
    '2025-03-04T09:15:00.000Z',
  ],
  [
    ['Date'],
    [styled('day', 44258)],
    { properties: '<workbookPr date1904="1"/>' },
    '2025-03-04T00:00:00.000Z',
  ],
  [['Date'], [{ xml: 't="d"><v>2025-03-04T09:15:00</v>' }], {}, '2025-03-04T09:15:00.000Z'],
])('real date %# is its day, whatever its format', async (headers, cells, parts, createdAt) => {
  expect((await orderOf([...HEADER, ...headers], [1, 'A', 1, 2, ...cells], parts)).createdAt).toBe(createdAt);
});

test('a text may be inline, in runs, escaped, or the result of a formula', async () => {
  const runs =
    't="inlineStr"><is><r><t>Tom &amp; </t></r><r><t>Jo_x000D_\nmug</t></r><rPh><t>yomi</t></rPh></is>';
  const { orderLines } = await orderOf(
    [...HEADER, 'Note', 'Description'],
    [1, { xml: 't="str"><f>"A"&amp;1</f><v>A1</v>' }, { xml: '><f>1+1</f><v>2</v>' }, 2, '', { xml: runs }],
  );
  expect(orderLines).toEqual([
    { productNumber: 'A1', description: 'Tom & Jo\r\nmug', quantity: 2, unitPrice: 2 },
  ]);
});

test('a bad cell is reported with its row', async () => {
  const rows = [
    ['Spring'],
    [],
    HEADER,
    [1, 'A', 1, { xml: 't="e"><v>#REF!</v>' }],
    [1.2345678901234568e22, 'A', 1, 2],
  ];
  expect((await read(workbookOf({ Orders: rows }))).badRows).toMatchObject([
    { line: 4, reason: expect.stringContaining('"#REF!"') },
    { line: 5, reason: expect.stringContaining('dropped') },
  ]);
});

describe('of several sheets', () => {
  const book = workbookOf({
    Notes: [['Read me']],
    2024: [HEADER, [1, 'A', 1, 2]],
    Later: [HEADER, [2, 'A', 1, 3]],
  });

  test('the first with orders is read, and the others with orders are named', async () => {
    const { totals, warnings } = await read(book);
    expect(totals).toEqual(['2']);
    expect(warnings).toMatchObject([
      { code: 'OTHER_SHEETS', message: expect.stringMatching(/"Later".*--sheet/) },
    ]);
  });

  test('--sheet takes a name or a position', async () => {
    for (const sheet of ['later', '3'])
      expect(await read(book, { sheet })).toMatchObject({ totals: ['3'], warnings: [] });
    await expect(read(book, { sheet: 'Latter' })).rejects.toThrow("Did you mean 'Later'?");
    await expect(read(book, { sheet: 'Notes' })).rejects.toThrow(/Sheet "Notes".*--sheet/);
  });
});

test.each([
  [{ 'xl/sheet0.xml': `<worksheet>${' '.repeat(3 << 20)}</worksheet>` }, { maxUnpacked: 2 }, 'limit of 2 MB'],
  [{ 'xl/sheet0.xml': `<worksheet>${' '.repeat(9 << 20)}</worksheet>` }, {}, 'more than 8 MB'],
  [{ 'xl/sheet0.xml': '<worksheet><sheetData><row>' }, {}, 'damaged or cut short'],
  [{ 'xl/strings.xml': '<sst/>' }, {}, 'missing text'],
  [{ '_rels/.rels': '<Relationships/>' }, {}, 'no .xlsx workbook'],
])('workbook %# is refused as a whole', async (files, options, message) => {
  await expect(read(workbookOf({ Orders: [HEADER] }, { files }), options)).rejects.toThrow(message);
});
