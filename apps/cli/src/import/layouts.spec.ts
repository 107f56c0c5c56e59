import { builtInLayouts, declarationOf } from '#importer';
import { stringify } from 'csv-stringify/sync';
import { diskHost } from './disk-host.js';
import { read, saved } from './read-sample.spec-helper.js';

/** Rows by their headers, as a file with the columns in alphabetical order. */
function table(rows, delimiter = ',') {
  const columns = [...new Set(rows.flatMap(Object.keys))].sort();
  return stringify(rows, { header: true, columns, delimiter, quote: delimiter === '\t' ? '' : '"' });
}

const sumOf = (amounts) =>
  Math.round(amounts.reduce((sum, amount) => sum + Number(amount ?? 0) * 100, 0)) / 100;

/** Each order in one line of text. */
function summaries({ orders, totals }) {
  return orders.map((order, at) => {
    const of = (wanted) =>
      sumOf(order.adjustments.filter(({ kind }) => kind === wanted).map(({ amount }) => amount));
    const parts = {
      shipping: order.shippingPrice,
      discount: sumOf([-of('discount'), ...order.orderLines.map((line) => line.discountTotal)]),
      [order.taxIncluded ? 'tax within' : 'tax']: of('tax'),
      fee: of('fee'),
      unexplained: of('unexplained'),
    };
    const money = Object.entries(parts).flatMap(([name, amount]) => (amount ? `${name} ${amount}` : []));
    const products = order.orderLines.map(({ productNumber }) => productNumber).join('+');
    return [
      `${order.orderNumber} ${order.orderState} ${totals[at]} ${order.currencyCode}`,
      products,
      ...money,
    ].join(', ');
  });
}

const shopifyLine = (name, sku, quantity, price) => ({
  Name: name,
  'Lineitem sku': sku,
  'Lineitem name': 'Teapot',
  'Lineitem quantity': quantity,
  'Lineitem price': price,
  'Receipt Number': '',
});
const shopifyHead = (status, rest) => ({
  'Financial Status': status,
  Currency: 'EUR',
  'Created at': '2025-06-01 10:00:00 +0200',
  ...rest,
});
const amazon = (id, currency, rest) => ({
  'amazon-order-id': id,
  'order-status': 'Shipped',
  'product-name': '"Tall 7" vase',
  sku: 'V',
  quantity: 3,
  currency,
  ...rest,
});
const promoted = { 'order-id': '1', 'order-item-id': '9' };
const ebay = (record, number, rest) => ({
  'Sales record number': record,
  'Order number': number,
  'Sale date': '25-May-22',
  ...rest,
});
const ebayItem = (id, quantity, price) => ({
  'Item number': id,
  'Item title': 'Gasket',
  'Custom label': '',
  Quantity: quantity,
  'Sold for': price,
});
const etsy = (rest) => ({
  'Sale Date': '12/30/24',
  'Order ID': '7',
  'Item Name': 'Print',
  'Listing ID': '81',
  SKU: '',
  Currency: 'GBP',
  ...rest,
});
const square = (id, time, rest) => ({
  Date: '2025-01-10',
  Time: time,
  'Time Zone': 'Sydney',
  'Transaction ID': id,
  Item: 'Gin',
  Qty: '1.0',
  ...rest,
});
const advanced = {
  'Order Number': '5',
  'Order Status': 'On hold',
  'Cart Discount Amount': '5.00',
  'Order Total Tax Amount': '9.00',
  'Order Total Amount': '54.00',
};
const toffee = {
  order_id: '3',
  status: 'completed',
  discount_total: '4',
  fee_total: '1',
  tax_total: '3.4',
  order_total: '20.4',
  order_currency: 'SEK',
};
const magento = (rest) => ({
  increment_id: '0001',
  status: 'canceled',
  created_at: '7/13/2016',
  discount_amount: '50',
  grand_total: '950',
  ...rest,
});
const wooOrder = {
  id: 8,
  number: 'W-8',
  status: 'failed',
  currency: 'DKK',
  date_created: '2025-06-01T12:00:00',
  date_created_gmt: '2025-06-01T10:00:00',
  prices_include_tax: true,
  customer_id: 0,
  discount_total: '1.00',
  shipping_total: '4.00',
  total_tax: '3.63',
  total: '18.13',
  line_items: [
    { name: 'Comb', product_id: 4, sku: '', quantity: 3, subtotal: '10.00', total: '9.00', price: 3 },
  ],
  fee_lines: [{ total: '2.00' }, { total: '-0.50' }],
};

const CASES = [
  [
    'shopify',
    table([
      {
        ...shopifyLine('#1', 'T', 2, 50),
        ...shopifyHead('paid', {
          Shipping: 5,
          Taxes: 15.17,
          'Discount Amount': 10,
          'Lineitem discount': 10,
          Total: 95,
        }),
      },
      {
        ...shopifyLine('#2', '', 1, 20),
        ...shopifyHead('pending', { Taxes: 4, Duties: 3, 'Lineitem discount': 2, Total: 35 }),
      },
      shopifyLine('#2', 'U', 1, 10),
      {
        ...shopifyLine('#3', 'T', 1, 9),
        ...shopifyHead('paid', { 'Cancelled at': '2025-06-02 08:00:00 +0200', Total: 9 }),
      },
      { ...shopifyLine('#4', 'T', 1, 9), ...shopifyHead('refunded', { 'Refunded Amount': 12, Total: 12 }) },
    ]),
    [
      '#1 confirmed 95 EUR, T, shipping 5, discount 10, tax within 15.17',
      '#2 pending 35 EUR, Teapot+U, discount 2, tax 4, fee 3',
      '#3 cancelled 9 EUR, T',
      '#4 confirmed 12 EUR, T, unexplained 3',
    ],
    ['TOTAL_UNEXPLAINED'],
  ],
  [
    'shopify-rest',
    JSON.stringify({
      order: {
        discount_applications: [{ type: 'code' }],
        fulfillments: [{ order_id: 1, line_items: [] }],
        id: 1,
        name: '#1',
        currency: 'KWD',
        financial_status: 'paid',
        taxes_included: true,
        total_tax: '0.50',
        total_discounts: '0.000',
        total_price: '5.250',
        shipping_lines: [{ price: '1.000' }, { price: '0.500' }],
        line_items: [{ sku: null, product_id: 5, quantity: 3, price: '1.250' }],
      },
    }),
    ['#1 confirmed 5.25 KWD, 5, shipping 1.5, tax within 0.5'],
  ],
  [
    'woocommerce-rest',
    JSON.stringify([wooOrder, wooOrder]),
    ['W-8 pending 18.13 DKK, 4, shipping 4, discount 1, tax 3.63, fee 1.5'],
    ['ORDER_REPEATED'],
  ],
  [
    'woocommerce-advanced',
    table([
      { ...advanced, SKU: 'A', 'Item Name': 'Pen', 'Quantity (- Refund)': 2, 'Item Cost': 18 },
      { SKU: 'B', 'Item Name': 'Total care', 'Quantity (- Refund)': 1, 'Item Cost': 9 },
      { 'Coupon Code': 'third', 'Discount Amount': 1, 'Order Number': '5' },
    ]),
    ['5 pending 54 EUR, A+B, discount 5, tax 9'],
  ],
  [
    'woocommerce-advanced',
    table([
      {
        ...advanced,
        'SKU #1': 'A',
        'Quantity #1': 2,
        'Item Cost #1': 20,
        'SKU #2': 'B',
        'Quantity #2': 1,
        'Item Cost #2': 10,
        'SKU #3': '',
      },
    ]),
    ['5 pending 54 EUR, A+B, discount 5, tax 9'],
  ],
  [
    'woocommerce-webtoffee',
    table([
      {
        ...toffee,
        billing_company: 'Total',
        line_item_1: 'name:Red | blue: mug|product_id:9|sku:|quantity:3|total:8|sub_total:10|size:L',
        line_item_2: '',
        line_item_10: '{"name":"Cup","sku":"C","quantity":1,"total":8,"sub_total":10}',
      },
    ]),
    ['3 confirmed 20.4 SEK, 9+C, discount 4, tax 3.4, fee 1'],
  ],
  [
    'woocommerce-webtoffee',
    table(
      ['A', 'B'].map((item_sku) => ({
        ...toffee,
        item_sku,
        item_quantity: 1,
        item_subtotal: 10,
        item_total: 8,
      })),
    ),
    ['3 confirmed 20.4 SEK, A+B, discount 4, tax 3.4, fee 1'],
  ],
  [
    'amazon-all-orders',
    table(
      [
        amazon('1', 'EUR', {
          'item-price': '10.00',
          'item-tax': '1.60',
          'shipping-price': '2.99',
          'ship-promotion-discount': '2.99',
          'gift-wrap-price': '3.00',
        }),
        amazon('2', 'CAD', { 'item-price': '10.00', 'item-tax': '1.30', 'order-status': 'Pending' }),
        amazon('3', 'MXN', { 'item-price': '100.00', 'item-tax': '13.79' }),
        amazon('4', '', { quantity: 0, 'order-status': 'Cancelled' }),
      ],
      '\t',
    ),
    [
      '1 confirmed 13 EUR, V, shipping 2.99, discount 2.99, tax within 1.6, fee 3',
      '2 pending 11.3 CAD, V, tax 1.3',
      '3 confirmed 100 MXN, V, tax within 13.79',
      '4 cancelled 0 EUR, V',
    ],
    ['TAX_ASSUMED'],
  ],
  [
    'amazon-order-report',
    table(
      [
        { ...promoted, sku: 'V', 'quantity-purchased': 2, currency: 'JPY', 'item-price': 3000 },
        { ...promoted, 'item-promotion-discount': -300 },
      ],
      '\t',
    ),
    ['1 confirmed 2700 JPY, V, discount 300'],
  ],
  [
    'ebay-orders',
    `${table([
      ebay('1', '01-1', {
        Quantity: 3,
        'Sold for': '£30.00',
        'Postage and packaging': '£4.00',
        'eBay collected tax': '£2.00',
        'Total price': '£34.00',
        'Paid on date': '25-May-22',
      }),
      ebay('1', '', ebayItem('11', 2, '£10.00')),
      ebay('1', '01-1', ebayItem('2.54238E+11', 1, '£10.00')),
      ebay('2', '', {
        ...ebayItem('13', 1, 'AU $1,000.00'),
        'eBay collected tax': 'AU $100.00',
        'Tyre recycling fee': 'AU $2.00',
        'Total price': 'AU $1,102.00',
      }),
    ])}\n2,record(s) downloaded,\nSeller ID : shop\n`,
    ['2 pending 1102 AUD, 13, tax 100, fee 2', '01-1 confirmed 34 GBP, 11+Gasket, shipping 4'],
    ['OTHER_ROWS'],
  ],
  [
    'ebay-orders',
    table(
      [
        {
          Verkaufsprotokollnummer: 1,
          Bestellnummer: '01-1',
          Artikelnummer: 5,
          Anzahl: 2,
          'Verkauft für': '1.116,99 €',
          Gesamtbetrag: '2.233,98 €',
          'Verkauft am': '10-Dez-25',
        },
      ],
      ';',
    ),
    ['01-1 confirmed 2233.98 EUR, 5'],
  ],
  [
    'ebay-sales-history',
    `${table([{ 'Sales Record Number': 80, 'Item Number': 5, Quantity: 2, 'Sale Price': 'US $5.90', Insurance: '$1.00', 'US Tax': '$0.80', 'Total Price': '$13.60' }])}1, record(s) downloaded,from ,Jan-18-16,16:41:35\n`,
    ['80 confirmed 13.6 USD, 5, tax 0.8, fee 1'],
    ['OTHER_ROWS'],
  ],
  [
    'etsy',
    table([
      etsy({
        Quantity: 1,
        Price: 10,
        'Item Total': 10,
        'Discount Amount': 0,
        'Order Delivery': 0,
        'Delivery Discount': 0,
      }),
      etsy({
        Quantity: 2,
        Price: 20,
        'Item Total': 40,
        'Discount Amount': 5,
        'Order Delivery': 3,
        'Delivery Discount': 2,
      }),
    ]),
    ['7 confirmed 48 GBP, 81+81, shipping 3, discount 5'],
  ],
  [
    'square',
    table([
      square('a', '12:00:00', {
        'Gross Sales': '-$10.00',
        Discounts: '$1.00',
        'Net Sales': '-$9.00',
        Tax: '-$0.90',
        Qty: '-1.0',
      }),
      square('b', '11:00:00', {
        'Gross Sales': '$18.00',
        Discounts: '($2.00)',
        'Net Sales': '$16.36',
        Tax: '$1.64',
      }),
    ]),
    [
      'a confirmed -9.9 EUR, Gin, discount -1, tax -0.9',
      'b confirmed 18 EUR, Gin, discount 2, tax within 1.64',
    ],
  ],
  [
    'magento',
    table([
      magento({ sku: 'A', price: 400, qty_ordered: 1 }),
      magento({ sku: 'B', price: 300, qty_ordered: 2 }),
    ]),
    ['0001 cancelled 950 EUR, A+B, discount 50'],
  ],
  [
    'superstore',
    table([
      {
        'Order ID': 'CA-1',
        'Product ID': 'F',
        Sales: 15.552,
        Quantity: 7,
        Discount: 0.2,
        Profit: 3,
        'Ship Mode': 'First',
        'Shipping Cost': 2.5,
      },
    ]),
    ['CA-1 confirmed 15.552 EUR, F, discount 3.89'],
  ],
  [
    'kaggle-sales',
    table([
      {
        ORDERNUMBER: 10,
        QUANTITYORDERED: 26,
        PRICEEACH: 100,
        SALES: 3773.38,
        PRODUCTCODE: 'S18',
        STATUS: 'Disputed',
      },
    ]),
    ['10 confirmed 3773.38 EUR, S18'],
  ],
];

test.each(CASES.map(([name, content, orders, warnings = []]) => [name, content, orders, warnings]))(
  'a file of %s is recognised, and comes in right (%#)',
  async (name, content, orders, warnings) => {
    const result = await read(content);
    expect({
      ...result,
      orders: summaries(result),
      warnings: result.warnings.map(({ code }) => code),
    }).toMatchObject({
      layout: name,
      orders,
      badRows: [],
      warnings,
    });
  },
);

test("each shop's layout has such a file", () => {
  const untested = builtInLayouts(diskHost).filter(({ name }) => !CASES.some(([tested]) => tested === name));
  expect(untested.map(({ name }) => name)).toEqual(['ordna']);
});

test('JSON under a layout takes the UTC time, and keeps what is left with the order or its line', async () => {
  const [order] = (await read(JSON.stringify(wooOrder), { timezone: 'Asia/Tokyo' })).orders;
  expect(order).toMatchObject({
    createdAt: '2025-06-01T10:00:00.000Z',
    customerNumber: undefined,
    dynamic: { status: 'failed' },
  });
  expect(order.orderLines[0]).toMatchObject({ amount: 10, dynamic: { price: 3 } });
});

test('an address is not copied to dynamic, where other grants apply', async () => {
  const row = {
    ...shopifyLine('#1', 'T', 1, 9),
    'Billing Address1': '1 High St',
    'Billing Street': '1 High St',
  };
  const [order] = (await read(table([row]))).orders;
  expect([order.invoiceAddress, order.orderLines[0].dynamic]).toEqual([
    { addressLine1: '1 High St' },
    undefined,
  ]);
});

test('an order is as old as its sale, although its refund is listed first', async () => {
  const sale = (time, sign) => square('a', time, { 'Gross Sales': `${sign}5`, 'Net Sales': `${sign}5` });
  expect((await read(table([sale('12:00:00', '-'), sale('09:00:00', '')]))).orders[0].createdAt).toBe(
    '2025-01-09T22:00:00.000Z',
  );
});

test('a row of totals and a row of units are no orders, although the layout takes orders without lines', async () => {
  const order = { a: '', ...toffee, order_date: '2025-01-31', line_item_1: 'sku:A|quantity:1|total:16' };
  const result = await read(
    table([
      { a: '-', order_id: '-', order_total: '$' },
      order,
      { a: 'Total', order_id: 3, order_total: 20.4 },
    ]),
  );
  expect(result).toMatchObject({
    totals: ['20.4'],
    badRows: [],
    warnings: [{ code: 'OTHER_ROWS', count: 2 }],
  });
});

test.each([
  ['PRICE_MISSING', [amazon('1', 'USD', { 'item-price': '' })]],
  ['TOTAL_MISSING:Taxes', [{ ...shopifyLine('#1', 'T', 1, 9), Taxes: 1 }]],
])('what a layout has to assume gets the warning %s', async (code, rows) => {
  expect((await read(table(rows))).warnings).toMatchObject([{ code }]);
});

describe('--layout', () => {
  const content = 'Slip,Thing,Sum,Post,Done\nS1,Rope,12,2,nope\nS1,Hook,3,1,nope';
  const own = `
    columns: { orderNumber: Slip, description: Thing, lineTotal: Sum, lineShipping: Post, orderState: Done }
    defaults: { quantity: 1, channelKey: fair }
    states: { pending: [nope] }`;

  test("takes a user's file", async () => {
    const result = await read(content, { layout: saved('stall.yaml', own) });
    expect([result.layout, summaries(result), result.orders[0].channelKey]).toEqual([
      'stall',
      ['S1 pending 18 EUR, Rope+Hook, shipping 3'],
      'fair',
    ]);
  });

  test('takes a copy of a built-in one, and none', async () => {
    const [, shopify, orders] = CASES[0];
    expect(
      summaries(await read(shopify, { layout: saved('mine.yaml', declarationOf('shopify', diskHost)) })),
    ).toEqual(orders);
    await expect(read(shopify, { layout: 'none' })).rejects.toThrow('--column orderNumber=');
  });

  test('gives way to --column and --tax', async () => {
    const [, german] = CASES.find(([name]) => name === 'amazon-all-orders');
    const { totals } = await read(german, { tax: 'added', column: ['fee='] });
    expect(totals.slice(0, 3)).toEqual(['11.6', '11.3', '113.79']);
  });

  test.each([
    ['colums: {}', /stall.yaml: .*Did you mean 'columns'/],
    ['columns: { orderNumbr: Slip }', /Did you mean 'orderNumber'/],
    ['columns: { orderNumber: { sum: [a] } }', /columns.orderNumber: Expected a header/],
    ['columns: { orderNumber: Slp }', /No column was recognised as orderNumber/],
  ])('%s is refused with its cause', async (text, message) => {
    await expect(read(content, { layout: saved('stall.yaml', text) })).rejects.toThrow(message);
  });

  test('a name that is neither gets the nearest', () =>
    expect(read(content, { layout: 'shopfy' })).rejects.toThrow("Did you mean 'shopify'?"));
});
