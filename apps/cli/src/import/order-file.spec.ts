import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import { gzipSync } from 'node:zlib';
import { damaged, expectReadOrRefused, ROUNDS } from './damage.spec-helper.js';
import { read, workbookOf } from './read-sample.spec-helper.js';

const HEADER = [
  'OrderID',
  'OrderDate',
  'ShipName',
  'Freight',
  'SKU',
  'Description',
  'Quantity',
  'UnitPrice',
  'Sent',
  'Rate',
];
const ROWS = [
  [
    '00123',
    '2024-01-31',
    'Café Müller',
    '4.9',
    '007',
    'Lantern, 7" brass',
    '2',
    '1234.5',
    '2024-02-01',
    '0.15',
  ],
  ['00124', '2024-02-03', 'Ann Lee', '0', 'B-2', 'Mug\nblue', '-1', '0.001', '', '0'],
  ['00123', '2024-01-31', 'Café Müller', '4.9', 'B-2', '', '1', '3', '2024-02-01', '0'],
];
const common = { currencyCode: 'EUR' };
const STORED = { orderState: 'confirmed', taxIncluded: true, adjustments: [] };
const ORDERS = [
  {
    ...common,
    orderNumber: '00123',
    createdAt: '2024-01-31T00:00:00.000Z',
    shippingPrice: 4.9,
    deliveryAddress: { name: 'Café Müller' },
    orderLines: [
      {
        productNumber: '007',
        description: 'Lantern, 7" brass',
        quantity: 2,
        unitPrice: 1234.5,
        dynamic: { Sent: '2024-02-01', Rate: '0.15' },
      },
      { productNumber: 'B-2', quantity: 1, unitPrice: 3, dynamic: { Sent: '2024-02-01', Rate: '0' } },
    ],
  },
  {
    ...common,
    orderNumber: '00124',
    createdAt: '2024-02-03T00:00:00.000Z',
    shippingPrice: 0,
    deliveryAddress: { name: 'Ann Lee' },
    orderLines: [
      {
        productNumber: 'B-2',
        description: 'Mug\nblue',
        quantity: -1,
        unitPrice: 0.001,
        dynamic: { Rate: '0' },
      },
    ],
  },
];

const csv = (options = {}, change = (cell) => cell) =>
  stringify([HEADER, ...ROWS.map((row) => row.map(change))], options);
const dates = (pattern) => (cell) => cell.replace(/^(\d{4})-(\d\d)-(\d\d)$/, pattern);
const CLEAN = csv();

test.each(
  Object.entries({
    'nothing special': CLEAN,
    gzip: gzipSync(CLEAN),
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16 and tabs': iconv.encode(csv({ delimiter: '\t' }), 'utf-16le', { addBOM: true }),
    'UTF-16 without a mark': iconv.encode(CLEAN, 'utf-16be'),
    'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
    'one stray Windows byte': Buffer.from(Buffer.from(CLEAN).toString('latin1').replace('Ã©', 'é'), 'latin1'),
    'decomposed accents': CLEAN.normalize('NFD'),
    CRLF: csv({ record_delimiter: '\r\n', quoted_match: '\n' }),
    CR: csv({ record_delimiter: '\r', quoted_match: '\n' }),
    pipes: csv({ delimiter: '|' }),
    'a sep= line': `sep=^\n${csv({ delimiter: '^' })}`,
    'padded cells': csv({ quoted: true, delimiter: ', ' }, (cell) => ` ${cell} `),
    'guarded zeros': csv({}, (cell) => (cell.startsWith('00') ? `="${cell}"` : cell)),
    'apostrophes as guards': csv({}, (cell) => (/^(00|-)/.test(cell) ? `'${cell}` : cell)),
    'a count of rows and a name below': `${CLEAN}\n3,record(s) downloaded,\nExported by,Ann\n`,
    'a title, blank rows, a total and a footer': `Orders, 2024\n\n${CLEAN},,,\n  \nTotal,,,,,,2,,,\nEnd of report\n`,
    'a repeated header': `${stringify([HEADER, ROWS[0]])}Page two\n\ufeff${stringify([HEADER, ...ROWS.slice(1)])}`,
    'the header sorted into the middle': stringify([ROWS[0], HEADER, ...ROWS.slice(1)]),
    'backslashes before quotes': CLEAN.replace('""', '\\"'),
    'columns in reverse': stringify([HEADER, ...ROWS].map((row) => row.toReversed())),
    'trailing separators': stringify([HEADER, ...ROWS].map((row) => [...row, ''])),
    'decimal commas': csv({ delimiter: ';' }, (cell) => cell.replace('.', ',').replace('1234', '1.234')),
    'currency signs': CLEAN.replace('1234.5', '"€1,234.50"'),
    'the day first': csv({}, dates('$3/$2/$1')),
    'the month first': csv({}, dates('$2/$3/$1')),
    'JSON Lines': ROWS.map((row) =>
      JSON.stringify(Object.fromEntries(HEADER.map((key, at) => [key, row[at] || null]))),
    ).join('\n'),
    'a JSON array': JSON.stringify(ORDERS, undefined, 2),
    'an object around an array, on one line': JSON.stringify({ count: 2, orders: ORDERS, next: null }),
    'a comment above the JSON': `// exported today\n${JSON.stringify(ORDERS)}`,
    'two wrappers deep': JSON.stringify({ data: { purchases: ORDERS } }, undefined, 1),
    'a page per line': ORDERS.map((order) => `${JSON.stringify({ results: [order] })}\n`).join(''),
    'whole documents in a row': ORDERS.map((order) => JSON.stringify({ order }, undefined, 2)).join('\n'),
    'JSON in UTF-16 with trailing commas': iconv.encode(JSON.stringify(ORDERS).replace(/]$/, ',]'), 'utf16'),
    'a workbook': workbookOf({ Orders: [HEADER, ...ROWS] }),
    'an order per JSON line': ORDERS.map((order) => JSON.stringify(order)).join('\n'),
  }),
)('a file with %s gives the same orders', async (_name, content) => {
  expect(await read(content)).toEqual(
    expect.objectContaining({ orders: ORDERS.map((order) => ({ ...order, ...STORED })), badRows: [] }),
  );
});

const SIMPLE = 'Order,SKU,Qty,Price';

describe('ambiguity', () => {
  const cyrillic = iconv.encode(`${SIMPLE}\n1,Фонарь,1,2`, 'windows-1251');
  const mac = iconv.encode(`${SIMPLE}\n1,Müller,1,2`, 'macintosh');

  test.each([
    [
      `${SIMPLE},Date\n1,A,1,2,03/04/2024`,
      /line 2.*--date-format dmy for 2024-04-03/,
      { dateFormat: 'dmy' },
      '2024-04-03',
    ],
    [
      `${SIMPLE},Date\n1,A,1,2,03/04/2024\n2,A,1,2,13/04/2024\n3,A,1,2,04/13/2024`,
      /disagree.*--date-format/,
      { dateFormat: 'mdy' },
      '2024-03-04',
    ],
    ['Order;SKU;Qty;Price\n1;A;1;1.234', /line 2.*--decimal/, { decimal: ',' }, '"unitPrice":1234'],
    [`${SIMPLE}\n1,A,1,"1,234"`, /line 2.*--decimal/, { decimal: ',' }, '"unitPrice":1.234'],
    [cyrillic, /--encoding windows-1251 +"Фонарь"/, { encoding: 'windows-1251' }, 'Фонарь'],
    [mac, /--encoding macintosh +"Müller"/, { encoding: 'macintosh' }, 'Müller'],
    [`${SIMPLE},Price\n1,A,1,2,3`, /--column 'unitPrice=#5'/, { column: ['unitPrice=#5'] }, '"unitPrice":3'],
    [
      'Slip,SKU,Qty,Price\n1,A,1,2',
      /--column orderNumber=HEADER.*"Slip"/,
      { column: ['orderNumber=slip'] },
      '"orderNumber":"1"',
    ],
  ])('case %# stops with the flag that settles it', async (content, message, options, expected) => {
    await expect(read(content)).rejects.toThrow(message);
    expect(JSON.stringify((await read(content, options)).orders[0])).toContain(expected);
  });

  test('the last row settles the first', async () => {
    const { orders } = await read('Order;SKU;Qty;Price;Date\n1;A;1;1.234;03/04/2024\n2;A;1;2,5;04/13/2024');
    expect(orders[0]).toMatchObject({
      createdAt: '2024-03-04T00:00:00.000Z',
      orderLines: [{ unitPrice: 1234 }],
    });
  });

  test('a JSON number is never ambiguous, and keeps its digits', async () => {
    const line =
      '{"order": 12345678901234567890, "sku": "A", "qty": 1.234, "price": 1, "__proto__": [0.10000000000000000001]}';
    const { orders, warnings } = await read(line);
    expect(JSON.stringify(orders[0].orderLines)).toContain(
      '1.234,"unitPrice":1,"dynamic":{"__proto__":[0.10000000000000000001]}',
    );
    expect([orders[0].orderNumber, warnings]).toEqual(['12345678901234567890', []]);
  });
});

describe('bad input', () => {
  test.each([
    ['1,A,two,2', 'Qty is "two", which is not a number'],
    ['1,,1,2', 'SKU is empty'],
    ['1,A,1', 'The row has 3 cells, and the header 4'],
    ['1,A,1,2,5', 'must be in quotes'],
    ['1,"A,1,2', 'never closed'],
    ['1,A,1,£2', 'in GBP, but its order is in EUR'],
    ['1,5.01E+12,1,2', 'a spreadsheet has dropped'],
    ['1,A\0B,1,2', 'NUL'],
  ])('the row %j is reported, and takes its whole order with it', async (row, reason) => {
    const { orders, badRows } = await read(`${SIMPLE}\n1,A,1,2\n\n${row}\n2,A,1,2\n1,A,1,2`);
    expect(badRows).toEqual([{ line: 4, orderNumber: '1', reason: expect.stringContaining(reason) }]);
    expect(orders).toMatchObject([{ orderNumber: '2' }]);
  });

  test('a row is traced to its order although its cells have shifted, or its JSON is cut', async () => {
    const shifted = await read('SKU,Qty,Price,Order\nA,1,2,N1\nA,B,1,2,N1\nA,1,2,2');
    const cut = await read(
      '{"order":"N1","sku":"A","qty":1,"price":2}\n{"order":"N1","sku\n{"order":"2","sku":"A","qty":1,"price":2}',
    );
    for (const result of [shifted, cut])
      expect(result).toMatchObject({ orders: [{ orderNumber: '2' }], badRows: [{ orderNumber: 'N1' }] });
  });

  test('a short row passes only where the last columns are often empty', async () => {
    expect((await read(`${SIMPLE},Note\n1,A,1,2\n2,A,1,2,rush\n3,A,1,2`)).badRows).toEqual([]);
    expect((await read(`${SIMPLE},Rate\n1,A,1,2,0\n2,A,2,0\n3,A,1,2,0`)).badRows).toMatchObject([
      { line: 3 },
    ]);
  });

  test('a first row of values is not taken for the header', async () => {
    const column = ['orderNumber=#1', 'productNumber=#2', 'quantity=#3', 'unitPrice=#4'];
    await expect(read('1,A,1,2\n2,A,1,2', { column })).rejects.toThrow('Add a row of headers');
  });

  test('an order past the limit on lines is refused', async () => {
    expect((await read(SIMPLE + '\n1,A,1,2'.repeat(6))).badRows[0].reason).toContain(
      'ORDNA_LIMIT_ORDER_LINES',
    );
  });

  test.each([
    ['', 'empty'],
    ['PK\x03\x04', 'workbook is damaged'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'Save it as .xlsx'],
    ['<html><table>', 'save it as .xlsx'],
    [gzipSync(CLEAN).subarray(0, 80), 'cut short'],
    ['[\n{"order": 1}\n{"order": 2}]', 'not valid JSON at line 3'],
    ['[\n{"order": 1},\n', 'it ends too early'],
    ['{"orders": []}', 'has no orders'],
    [
      'Receipt Number,Slip,SKU,Qty,Price\n,1,A,1,2',
      /"Receipt Number".*empty throughout.*--column orderNumber=/,
    ],
    [`${SIMPLE}\n1,A,1,2\nOrder,SKU,Price,Qty\n2,A,2,1`, 'Line 3 starts a table with other columns'],
    [`${SIMPLE}\n1,A,1,2\n${SIMPLE},Date\n2,A,2,1,2024-01-31`, 'Line 3 starts a table with other columns'],
  ])('file %# is refused as a whole', (content, message) => expect(read(content)).rejects.toThrow(message));
});

test("of an order's differing values the first wins, and a blank is no difference", async () => {
  const { orders, warnings } = await read(
    `${SIMPLE},Country\n1,A,1,2,\n1,A,1,2,France\n1,A,1,2,Spain\n2,A,1,2,Italy\n2,A,1,2,`,
  );
  expect(orders.map(({ channelKey }) => channelKey)).toEqual(['France', 'Italy']);
  expect(warnings).toMatchObject([{ code: 'ROWS_DISAGREE:channelKey', count: 1 }]);
});

test('chosen columns outrank recognised ones, which then stay in dynamic', async () => {
  const column = [
    'unitPrice=Net',
    'description=SKU',
    'productNumber=SKU',
    'order.dynamic.gift=Gift',
    'channelKey=',
  ];
  const { orders } = await read(`${SIMPLE},Net,Gift,Country\n1,A,1,2,3,yes,Peru`, { column });
  expect(orders).toMatchObject([
    {
      channelKey: undefined,
      dynamic: { gift: 'yes' },
      orderLines: [{ description: 'A', unitPrice: 3, dynamic: { Price: '2', Country: 'Peru' } }],
    },
  ]);
  await expect(read(CLEAN, { column: ['unitprise=Net'] })).rejects.toThrow("Did you mean 'unitPrice'?");
});

test(
  'a file that is damaged anywhere gives orders and bad rows, or a plain message',
  async () => {
    const csv = stringify([HEADER, ...ROWS]);
    const jsonLines = ROWS.map((row) =>
      JSON.stringify(Object.fromEntries(HEADER.map((name, at) => [name, row[at]]))),
    );
    const files = [
      csv,
      csv.replaceAll(',', '\t'),
      jsonLines.join('\n'),
      gzipSync(csv),
      JSON.stringify({ orders: ORDERS }, undefined, 1),
      workbookOf({ Orders: [HEADER, ...ROWS] }),
      iconv.encode(csv, 'utf16'),
    ];
    await expectReadOrRefused(damaged(files), 600, async (file) => {
      for (const order of (await read(file)).orders) expect(order.orderNumber).not.toBe('');
    });
  },
  ROUNDS * 120_000,
);

describe('in any file', () => {
  const first = async (content, options) => (await read(content, options)).orders[0];

  test('a column that is empty throughout gives way, however late the other shows it', async () => {
    const rows = (text) => Array.from({ length: 1500 }, (_, at) => text(at)).join('\n');
    const empty = await read(`Order No,Invoice No,SKU,Qty,Price,Price\n${rows((at) => `,N${at},A,1,,2`)}`);
    expect([empty.orders.length, empty.badRows, empty.totals[0]]).toEqual([1500, [], '2']);
    const late = await read(
      `${SIMPLE},Channel,Store\n${rows((at) => `${at},A,1,2,${at === 1499 ? 'web' : ''},main`)}`,
    );
    expect([late.orders[0].channelKey, late.orders[1499].channelKey]).toEqual([undefined, 'web']);
    const json = '[{"order_no": null, "id": 7, "sku": "A", "qty": 1, "price": 2}]';
    expect((await first(json)).orderNumber).toBe('7');
  });

  test('a line without a product number takes an id, or else its description', async () => {
    const { orderLines } = await first(
      'Order,SKU,Product ID,Description,Qty,Price\n1,A,7,Mug,1,2\n1,,8,Cup,1,2\n1,,,Total care,1,2\n1,,,Total,3,',
    );
    expect(orderLines.map(({ productNumber }) => productNumber)).toEqual(['A', '8', 'Total care']);
    expect(orderLines[0].dynamic).toEqual({ 'Product ID': '7' });
  });

  test.each([
    ['Cancelled', 'cancelled'],
    ['wc-on-hold', 'pending'],
    ['Pending payment', 'pending'],
    ['Storniert', 'cancelled'],
    ['Cancellation requested', 'confirmed'],
    ['Refunded', 'confirmed'],
  ])('the status %s is %s, and stays in dynamic', async (Status, orderState) => {
    expect(await first(`${SIMPLE},Status\n1,A,1,2,${Status}`)).toMatchObject({
      orderState,
      orderLines: [{ dynamic: { Status } }],
    });
  });

  test('a status that is not known is named', async () => {
    const { warnings } = await read(`${SIMPLE},Status\n1,A,1,2,X9`);
    expect(warnings).toMatchObject([{ code: 'STATE_UNKNOWN', message: expect.stringContaining('"X9"') }]);
  });

  test.each([
    ['Date,Time,Time Zone', '2025-07-01,9:15 PM,Pacific Time (US & Canada)', '2025-07-02T04:15:00.000Z'],
    ['Date,Time,Timezone', '2025-07-01,21:15:00,+02:00', '2025-07-01T19:15:00.000Z'],
    ['Date,Time', '01.07.2025,21:15', '2025-07-01T12:15:00.000Z'],
    ['Date,Time', '2025-07-01,2 days', '2025-06-30T15:00:00.000Z'],
    [
      'Order date,Date (UTC),Time,Time (UTC)',
      '2025-07-02,2025-07-01,06:15,21:15',
      '2025-07-01T21:15:00.000Z',
    ],
    ['date_created,date_created_gmt', '2025-07-02 06:15,2025-07-01 21:15', '2025-07-01T21:15:00.000Z'],
  ])('%s are one instant', async (headers, cells, createdAt) => {
    expect(
      (await first(`${SIMPLE},${headers}\n1,A,1,2,${cells}`, { timezone: 'Asia/Tokyo' })).createdAt,
    ).toBe(createdAt);
  });

  test('the two addresses stay apart, with names joined and countries as codes', async () => {
    const order = await first(
      `${SIMPLE},First name,Last name,City,Zip,Country,Shipping Address,Country (Shipping)\n1,A,1,2,Eva,'t Hooft,Delft,'2611 ab,Nederland,1 High St,UK`,
    );
    expect(order.invoiceAddress).toEqual({
      name: "Eva 't Hooft",
      city: 'Delft',
      postalCode: '2611 ab',
      countryCode: 'NL',
    });
    expect(order.deliveryAddress).toEqual({ addressLine1: '1 High St', countryCode: 'GB' });
  });

  test.each([
    ['United States of America', 'US'],
    ['Deutschland', 'DE'],
    ["Côte d'Ivoire", 'CI'],
    ['swe', 'SE'],
    ['South Korea', 'KR'],
    ['Czechia', 'CZ'],
    ['Congo', 'CG'],
    ['NA', 'NA'],
    ['Narnia', 'Narnia'],
  ])('the country %s is %s', async (name, countryCode) => {
    expect((await first(`${SIMPLE},Ship Country\n1,A,1,2,${name}`)).deliveryAddress).toEqual({ countryCode });
  });

  test('a line break in a quoted cell stays as written', async () => {
    const { orderLines } = await first(`${SIMPLE},Description\r\n1,A,1,2,"a\r\nb\nc\rd"\r\n`);
    expect(orderLines[0].description).toBe('a\r\nb\nc\rd');
  });

  test('a last row that is cut short is no footer', async () => {
    expect((await read(`${SIMPLE}\n1001,A,1,2\n1001,Item B`)).badRows).toMatchObject([
      { line: 3, orderNumber: '1001' },
    ]);
  });

  test('a plain $ is not the euro of another order', async () => {
    const { orders } = await read(`${SIMPLE}\n1,A,1,€2\n2,A,1,$2`, { currency: undefined });
    expect(orders.map(({ currencyCode }) => currencyCode)).toEqual(['EUR', 'USD']);
  });

  test('a gzip file that unpacks past the limit is refused', async () => {
    await expect(read(gzipSync(' '.repeat(3 << 20)), { maxUnpacked: 2 })).rejects.toThrow(
      /limit of 2 MB.*--max-unpacked/,
    );
  });
});

describe('a JSON document', () => {
  const orders = Array.from({ length: 250 }, (_, at) => ({
    order_no: at,
    sku: 'A',
    qty: 1,
    price: at === 2 ? 'x' : 1,
  }));
  const refunds = [{ order_no: 1, qty: -1 }];

  test.each([3, 250])(
    'of %i orders names the line of a bad one, and leaves other lists alone',
    async (count) => {
      for (const around of [
        (list) => ({ sold: list }),
        (list) => ({ refunds, orders: list, more: orders }),
      ]) {
        const text = JSON.stringify(around(orders.slice(0, count)), undefined, 1);
        const result = await read(text);
        const line = text.slice(0, text.indexOf('"order_no": 2')).split('\n').length - 1;
        expect([result.orders.length, result.badRows]).toMatchObject([
          count - 1,
          [{ line, orderNumber: '2' }],
        ]);
      }
      const twice = JSON.stringify({ sold: orders.slice(0, count), refunds });
      await expect(read(twice)).rejects.toThrow('several lists');
    },
  );

  test('keeps the digits of its numbers, and an order with text that cannot be stored is a bad row', async () => {
    const order = (number, note) =>
      `{"order": ${number}, "sku": "A", "qty": 1, "price": 0.10000000000000000001, "note": "${note}"}`;
    const { totals, badRows } = await read(`[${order(1, '\\u0000')},\n${order(2, '')}]`);
    expect([totals, badRows]).toMatchObject([['0.10000000000000000001'], [{ line: 1, orderNumber: '1' }]]);
  });
});
