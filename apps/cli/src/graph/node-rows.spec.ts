import { columnsOf, rowsOf } from './node-rows.js';

test('related nodes get a row each, beside their parent', () => {
  const lines = { nodes: [{ sku: 'A' }, { sku: 'B' }], hasMore: false, totalCount: 2 };
  const rows = [
    { number: '1', address: null, lines: { nodes: [], hasMore: false } },
    { number: '2', address: { name: 'Ann' }, lines },
  ].flatMap((node) => rowsOf(node));

  expect(columnsOf(rows)).toEqual(['number', 'address.name', 'lines.sku', 'lines.totalCount']);
  expect(rows.slice(1).map((row) => Object.fromEntries(row))).toEqual([
    { number: '2', 'address.name': 'Ann', 'lines.sku': 'A', 'lines.totalCount': 2 },
    { 'lines.sku': 'B' },
  ]);
});

test("the groups of a related node's aggregates get rows", () => {
  const groups = ['A', 'B'].map((sku) => ({ key: { sku }, count: 2, sum: { quantity: 5 } }));
  const lines = { nodes: [], hasMore: true, aggregates: { sold: { groups, hasMore: false } } };
  expect(rowsOf({ lines }).map((row) => Object.fromEntries(row))).toEqual(
    ['A', 'B'].map((sku) => ({ 'lines.sold.sku': sku, 'lines.sold.count': 2, 'lines.sold.sum.quantity': 5 })),
  );
});
