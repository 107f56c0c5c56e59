import * as fc from 'fast-check';
import { read } from './read-sample.spec-helper.js';

/** Two orders: lines of 20 and 30, and a line of 50. Each further column is given by its three cells. */
function file(columns, prices = { Price: [10, 30, 50] }) {
  const all = { Order: [1, 1, 2], SKU: ['A', 'B', 'C'], Qty: [2, 1, 1], ...prices, ...columns };
  return [Object.keys(all), ...[0, 1, 2].map((row) => Object.values(all).map((cells) => cells[row]))]
    .map((cells) => cells.join())
    .join('\n');
}

const sumOf = (amounts) =>
  Math.round(amounts.reduce((sum, amount) => sum + Number(amount ?? 0) * 1000, 0)) / 1000;
const ofKind = ({ adjustments }, wanted) =>
  sumOf(adjustments.filter(({ kind }) => kind === wanted).map(({ amount }) => amount));
const moneyOf = (order) => ({
  discount: sumOf([-ofKind(order, 'discount'), ...order.orderLines.map((line) => line.discountTotal)]),
  tax: ofKind(order, 'tax'),
  shipping: order.shippingPrice ?? 0,
  unexplained: ofKind(order, 'unexplained'),
});
const NONE = { discount: 0, tax: 0, shipping: 0, unexplained: 0 };

test.each([
  [
    'a discount that the total shows to be an amount',
    { Discount: [2, 3, 0], 'Order total': [45, 45, 50] },
    {},
    [45, 50],
    { discount: 5 },
  ],
  [
    'one that it shows to be a percentage',
    { Discount: [10, 20, 0], 'Order total': [42, 42, 50] },
    {},
    [42, 50],
    { discount: 8 },
  ],
  [
    'one that it shows to be a fraction',
    { Discount: [0.1, 0.2, 0], Total: [42, 42, 50] },
    {},
    [42, 50],
    { discount: 8 },
  ],
  [
    "one that it shows to be the order's",
    { Discount: [-5, -5, 0], 'Grand total': [45, 45, 50] },
    {},
    [45, 50],
    { discount: 5 },
  ],
  ['one with a percent sign', { Discount: ['10%', '', '0'] }, {}, [48, 50], { discount: 2 }],
  ['a column of percentages', { 'Discount (%)': [10, 0, 1] }, {}, [48, 49.5], { discount: 2 }],
  ['a column of amounts', { 'Discount amount': [1, 2, 0] }, {}, [47, 50], { discount: 3 }],
  [
    'a discount that the line totals include',
    { Discount: [10, 20, 0], 'Line total': [18, 24, 50] },
    {},
    [42, 50],
    { discount: 8 },
  ],
  [
    'one that they do not',
    { 'Discount amount': [2, 6, 0], 'Line total': [20, 30, 50] },
    {},
    [42, 50],
    { discount: 8 },
  ],
  [
    'line totals with discount and tax',
    { Discount: [2, 0, 0], Tax: [1.8, 3, 5], Total: [19.8, 33, 55] },
    {},
    [52.8, 55],
    { discount: 2, tax: 4.8 },
  ],
  ['tax that the total adds', { Tax: [2, 3, 5], Total: [55, 55, 55] }, {}, [55, 55], { tax: 5 }],
  [
    'tax that it includes, repeated on each row',
    { VAT: [10, 10, 9], 'Order total': [50, 50, 50] },
    {},
    [50, 50],
    { tax: 10 },
  ],
  [
    'a rate of tax that it includes',
    { VAT: [25, 25, 25], 'Order total': [50, 50, 50] },
    {},
    [50, 50],
    { tax: 10 },
  ],
  [
    'a rate that the shop has rounded otherwise',
    { 'Tax rate': [7.625, 7.625, 0], Total: [53.81, 53.81, 50] },
    {},
    [53.81, 50],
    { tax: 3.81 },
  ],
  [
    'shipping on each row',
    { Shipping: [2, 3, 0], 'Order total': [55, 55, 50] },
    {},
    [55, 50],
    { shipping: 5 },
  ],
  [
    "a total of lines, beside the order's shipping",
    { Shipping: [4, 4, 1], Total: [20, 30, 50] },
    {},
    [54, 51],
    { shipping: 4 },
  ],
  [
    'a total on the first row only',
    { Shipping: [4, '', 1], Total: [54, '', 51] },
    {},
    [54, 51],
    { shipping: 4 },
  ],
  ['a code under Discount', { Discount: ['SPRING10', '', '5'] }, {}, [50, 50], {}],
  ['tax by a flag', { Levy: [2, 3, 5] }, { column: ['tax=Levy'] }, [55, 55], { tax: 5 }],
  ['included tax by a flag', { Tax: [2, 3, 5] }, { tax: 'included' }, [50, 50], { tax: 5 }],
  [
    'fractions by a flag',
    { Discount: [0.15, 0, 0] },
    { column: ['discountRate=Discount'] },
    [47, 50],
    { discount: 3 },
  ],
])('%s', async (_name, columns, options, expected, money) => {
  const { orders, totals, warnings } = await read(file(columns), options);
  expect({ totals: totals.map(Number), money: moneyOf(orders[0]), warnings }).toEqual({
    totals: expected,
    money: { ...NONE, ...money },
    warnings: [],
  });
});

test.each([
  [{ Discount: [0.1, 0.2, 0] }, 'discountRate=Discount', [42, 50]],
  [{ Discount: [2, 3, 0] }, 'discount=Discount', [45, 50]],
  [{ 'Discount amount': [5, 5, 0] }, 'orderDiscount=Discount amount', [45, 50]],
  [{ Tax: [2, 3, 5] }, 'tax=Tax', [55, 55]],
  [{ 'Sales Tax': [5, 5, 4] }, 'orderTax=Sales Tax', [55, 54]],
  [{ 'Handling fee': [1, '', 2] }, 'fee=Handling fee', [51, 52]],
  [{ 'Net line amount': [19, 29, 49] }, 'lineTotal=Net line amount', [48, 49]],
])('%j is left alone, and the first flag in its warning applies it', async (columns, flag, expected) => {
  const { totals, warnings } = await read(file(columns));
  expect(totals).toEqual(['50', '50']);
  expect(warnings).toMatchObject([{ code: `MONEY_UNUSED:${Object.keys(columns)[0]}` }]);
  expect(/--column '?([^']+?)(?:'| if|\.$)/.exec(warnings[0].message)[1]).toBe(flag);
  expect((await read(file(columns), { column: [flag] })).totals.map(Number)).toEqual(expected);
});

test("a line's amount is exact where its quantity does not divide it", async () => {
  const { orders, totals } = await read('Order,SKU,Qty,Amount\n1,A,3,10\n1,B,0,1.5');
  expect(orders[0].orderLines).toMatchObject([
    { unitPrice: 3.333333, amount: 10 },
    { unitPrice: 0, amount: 1.5 },
  ]);
  expect(totals).toEqual(['11.5']);
});

test("a Total that is the same on an order's rows is not taken for the price of each", async () => {
  const repeated = file({ Total: [50, 50, 50] }, {});
  await expect(read(repeated)).rejects.toThrow('--column lineTotal=Total');
  expect((await read(repeated, { column: ['lineTotal=Total'] })).totals).toEqual(['100', '50']);
});

test('a line total that is not quantity × price is used, with a warning', async () => {
  const { totals, warnings } = await read(file({ 'Line total': [25, 30, 50] }));
  expect([totals, warnings.map(({ code }) => code)]).toEqual([['55', '50'], ['LINE_TOTAL_DIFFERS']]);
});

test('an edited order keeps its stated total, and is read as the others in its file are', async () => {
  const rows = [1, 2, 3, 4].map(
    (order) => `${order},A,1,${order}0,${order},${order === 4 ? 47 : order * 10}`,
  );
  const { orders, totals, warnings } = await read(
    ['Order,SKU,Qty,Price,Tax,Order total', ...rows].join('\n'),
  );
  expect([totals[3], orders[3].taxIncluded, moneyOf(orders[3])]).toEqual([
    '47',
    true,
    { ...NONE, tax: 4, unexplained: 7 },
  ]);
  expect(warnings).toMatchObject([{ code: 'TOTAL_UNEXPLAINED', count: 1 }]);
});

test('many such orders mean a wrong mapping, whose columns are named', async () => {
  const { totals, warnings } = await read(file({ 'Gift wrap': [3, '', 4], 'Order total': [53, 53, 54] }));
  expect(totals).toEqual(['53', '54']);
  expect(warnings.at(-1)).toMatchObject({
    code: 'MAPPING_SUSPECT',
    message: expect.stringMatching(
      /2 of 2 orders.*"Price" as unitPrice.*"Order total" as orderTotal, and not "Gift wrap"/,
    ),
  });
});

test("whatever a shop's habits, a stated total gives each order the discount, tax and shipping that it had", async () => {
  const line = fc.record({
    quantity: fc.integer({ min: 1, max: 5 }),
    cents: fc.integer({ min: 500, max: 30_000 }),
    percent: fc.constantFrom(0, 10, 25),
  });
  const order = fc.record({
    lines: fc.array(line, { minLength: 1, maxLength: 4 }),
    shipping: fc.constantFrom(0, 495, 1290),
  });
  const habits = fc.record({
    discount: fc.constantFrom('amount', 'negative', 'fraction', 'percent', 'order'),
    tax: fc.constantFrom('rows', 'repeated', 'first'),
    isTaxIncluded: fc.boolean(),
  });
  const property = fc.asyncProperty(
    fc.array(order, { minLength: 1, maxLength: 6 }),
    habits,
    async (sold, habit) => {
      const rows = ['Order,SKU,Qty,Price,Discount,Tax amount,Shipping,Order total'];
      const expected = sold.map(({ lines, shipping }, number) => {
        const discounts = lines.map(({ quantity, cents, percent }) =>
          Math.round((quantity * cents * percent) / 100),
        );
        const nets = lines.map(({ quantity, cents }, at) => quantity * cents - discounts[at]);
        const taxes = nets.map((net) => Math.round(habit.isTaxIncluded ? (net * 19) / 119 : net * 0.19));
        const [discount, tax] = [sumOf(discounts), sumOf(taxes)];
        const total = sumOf(nets) + shipping + (habit.isTaxIncluded ? 0 : tax);
        for (const [at, { quantity, cents, percent }] of lines.entries()) {
          const given = {
            amount: discounts[at] / 100,
            negative: -discounts[at] / 100,
            fraction: percent / 100,
            percent,
            order: discount / 100,
          };
          const taxed = { rows: taxes[at] / 100, repeated: tax / 100, first: at === 0 ? tax / 100 : '' };
          rows.push(
            [
              number,
              `P${at}`,
              quantity,
              cents / 100,
              given[habit.discount],
              taxed[habit.tax],
              shipping / 100,
              total / 100,
            ].join(),
          );
        }
        return {
          total: total / 100,
          discount: discount / 100,
          tax: tax / 100,
          shipping: shipping / 100,
          unexplained: 0,
        };
      });
      const { orders, totals } = await read(rows.join('\n'));
      expect(orders.map((each, at) => ({ total: Number(totals[at]), ...moneyOf(each) }))).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
