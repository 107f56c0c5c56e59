import { read, saved } from './read-sample.spec-helper.js';

const outcome = async (content, options) => {
  const { totals, warnings, badRows } = await read(content, options);
  expect(badRows).toEqual([]);
  return [totals.map(Number), warnings.map(({ code }) => code)];
};
const csv = (...rows) => rows.join('\n');
const item = (more) => ({ sku: 'A', quantity: 2, price: 10, ...more });
const json = (order, ...items) => JSON.stringify([{ orderNumber: '1', ...order, items }]);

test.each([
  [
    'a Total with the shipping of its row',
    csv('Order,SKU,Qty,Price,Shipping,Total', '1,A,1,10,2,12', '1,B,1,20,2,22'),
    [34],
    [],
  ],
  [
    'an Amount before the tax in Total',
    csv('Order,SKU,Qty,Amount,Tax,Total', '1,A,2,20,4,24', '1,B,1,30,6,36'),
    [60],
    [],
  ],
  [
    'a Subtotal beside a Total',
    csv('Order,SKU,Qty,Subtotal,Tax,Shipping,Total', '1,A,2,20,4,5,29'),
    [29],
    [],
  ],
  [
    'an Amount that is the price of one',
    csv('Order,SKU,Qty,Amount,Total', '1,A,2,10,20', '1,B,3,5,15'),
    [35],
    ['MONEY_UNUSED:Amount'],
  ],
  [
    'a Total that may have the shipping',
    csv('Order,SKU,Qty,Total,Shipping', '1,A,2,25,5'),
    [30],
    ['TOTAL_ASSUMED:Shipping'],
  ],
  [
    'a line total that may have the discount',
    csv('Order,SKU,Qty,Line total,Discount amount', '1,A,2,18,2'),
    [18],
    ['MONEY_UNUSED:Discount amount'],
  ],
  ['a total that names its tax', csv('Order,SKU,Qty,Price,VAT,Total incl VAT', '1,A,2,10,4,24'), [24], []],
  ['what is paid and due', csv('Order,SKU,Qty,Price,Amount paid,Amount due', '1,A,2,10,15,5'), [20], []],
  ['insurance', csv('Order,SKU,Qty,Price,Insurance', '1,A,2,10,3'), [20], ['MONEY_UNUSED:Insurance']],
  [
    'one odd cell among amounts',
    csv('Order,SKU,Qty,Price,Discount amount', '1,A,2,10,1', '2,A,2,10,2', '3,A,2,10,ask Jo'),
    [19, 18, 20],
    ['CELL_UNREAD:Discount amount'],
  ],
  ["a JSON order's discount", json({ discountAmount: 5 }, item(), item()), [35], []],
  ["a JSON item's shipping", json({}, item({ shipping: 2 }), item({ shipping: 2 })), [44], []],
  [
    "a JSON order's total",
    json({ subtotal: 30, shipping: 5, total: 35 }, { sku: 'A', quantity: 2, amount: 30 }),
    [35],
    [],
  ],
  [
    'JSON totals in an object',
    json({ totals: { subtotal: 20, tax: 4, shipping: 3, total: 27 } }, item()),
    [27],
    [],
  ],
  [
    'a JSON list of discounts',
    json({ discounts: [{ code: 'X', amount: 5 }, { amount: '1.5' }] }, item(), item()),
    [33.5],
    [],
  ],
  [
    'a JSON list of shipping',
    json({ shipping_lines: [{ price: 4 }] }, item()),
    [20],
    ['MONEY_UNUSED:shipping_lines'],
  ],
])('%s', async (_name, content, totals, warnings) => {
  expect(await outcome(content)).toEqual([totals, warnings]);
});

test('tax that a flag puts on each row counts on each, also where the rows agree', async () => {
  const file = csv('Order,SKU,Qty,Price,Levy', '1,A,1,10,2', '1,B,2,5,2');
  expect(await outcome(file, { column: ['tax=Levy'] })).toEqual([[24], ['MONEY_REPEATED:Levy']]);
  expect(await outcome(json({ tax: 6 }, item(), item()), { column: ['tax=tax'] })).toEqual([[46], []]);
});

test('a Total that is turned off for the lines stays off', async () => {
  const file = csv('Order,SKU,Qty,Price,Total', '1,A,1,10,12', '1,B,1,20,25');
  expect(await outcome(file, { column: ['lineTotal='] })).toEqual([[30], []]);
});

test('a second discount is offered beside the first', async () => {
  const file = csv('Order,SKU,Qty,Price,Discount amount,Coupon', '1,A,2,10,1,3');
  expect((await read(file)).warnings[0].message).toContain(
    "--column orderDiscount=Coupon --column 'discount=Discount amount'",
  );
  expect(await outcome(file, { column: ['orderDiscount=Coupon', 'discount=Discount amount'] })).toEqual([
    [16],
    [],
  ]);
});

test('a JSON price may be an amount with its currency, and an address may lie deeper', async () => {
  const shipping = { address: { city: 'Leeds', line1: '1 Park Row' } };
  const file = json({ shipping }, item({ price: { amount: 10, currency: 'GBP' } }));
  expect((await read(file)).orders).toMatchObject([
    { currencyCode: 'GBP', deliveryAddress: { city: 'Leeds', addressLine1: '1 Park Row' } },
  ]);
});

test('yes and no under Paid and Cancelled give the state', async () => {
  const file = csv(
    'Order,SKU,Qty,Price,Paid,Cancelled',
    '1,A,1,1,yes,yes',
    '2,A,1,1,no,no',
    '3,A,1,1,yes,no',
    '4,A,1,1,,',
  );
  expect((await read(file)).orders.map(({ orderState }) => orderState)).toEqual([
    'cancelled',
    'pending',
    'confirmed',
    'confirmed',
  ]);
});

test('an unknown time zone is named, and the known ones count', async () => {
  const file = csv(
    'Order,SKU,Qty,Price,Date,Time,Time zone',
    '1,A,1,1,2025-07-01,21:15,America/New_York',
    '2,A,1,1,2025-07-01,21:15,IST',
  );
  const { orders, warnings } = await read(file);
  expect(orders.map(({ createdAt }) => createdAt)).toEqual([
    '2025-07-02T01:15:00.000Z',
    '2025-07-01T21:15:00.000Z',
  ]);
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/"IST".*--timezone/) }]);
});

test.each([
  [
    'Net Sales',
    'Gross Sales,Discounts,Tax',
    '20,-2,1.8',
    {},
    ['TOTAL_MISSING:Discounts', 'TOTAL_MISSING:Tax'],
  ],
  ['Gross Sales', 'Discounts,Net Sales,Tax', '-2,18,1.8', {}, []],
  [
    'nothing, and a flag for its tax',
    'Gross Sales,Discounts,Net Sales,Tax',
    '20,-2,18,1.8',
    { column: ['tax=Tax'] },
    [],
  ],
])('a Square file that lacks %s', async (_name, headers, cells, options, warnings) => {
  const file = csv(`Transaction ID,Item,Qty,Price Point Name,${headers}`, `T1,Tea,2,Regular,${cells}`);
  expect(await outcome(file, options)).toEqual([[19.8], warnings]);
});

test.each([
  ['defaults: { shippingPrice: 5 }', /shippingPrice needs a column/],
  ['timezone: Mars/Olympus', /timezone.*not a known time zone/],
])('a layout with %s is refused', async (line, message) => {
  const layout = saved('mine.yaml', `columns: {}\n${line}`);
  await expect(read('Order,SKU,Qty,Price\n1,A,1,1', { layout })).rejects.toThrow(message);
});

test.each([
  ['Discount', 18, true],
  ['Discount', 20, false],
  ['Tax', 22, true],
])(
  'on an order of one line, %s is reported as applied only if a total of %d needs it',
  async (name, total, isNeeded) => {
    const { isApplied } = await read(
      csv(`Order,SKU,Qty,Unit Price,${name},Order Total`, `1,A,2,10,2,${total}`),
    );
    expect(isApplied(4)).toBe(isNeeded);
  },
);
