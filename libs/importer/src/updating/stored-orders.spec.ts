import { isWhole, readStoredOrders } from './stored-orders.js';

const order = (lastModified, orderTotal, lineTotals) => ({
  orderNumber: 'A',
  lastModified,
  orderTotal,
  taxIncluded: true,
  adjustments: [],
  deliveries: [{ shippingPrice: 0, orderLines: lineTotals.map((orderLineTotal) => ({ orderLineTotal })) }],
});

async function readWith(...answers) {
  const reader = { pages: () => [{ nodes: [answers.shift()] }] };
  const stored = await readStoredOrders(reader, undefined, [{ order: { orderNumber: 'A' } }]);
  return { isWhole: isWhole(stored.get('A')), unread: answers.length };
}

test('an order that changed between two pages of its lines is read again', async () => {
  const answers = [order('1', 5, [5, 2]), order('2', 7, [5, 2, 1]), order('3', 8, [5, 2, 1])];
  expect(await readWith(...answers)).toEqual({ isWhole: true, unread: 0 });
});

test('an order that has not changed, and still does not add up, has hidden parts', async () => {
  const partly = order('1', 7, [5]);
  expect(await readWith(partly, partly, partly)).toEqual({ isWhole: false, unread: 1 });
});
