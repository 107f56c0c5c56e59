import { choosing } from './column-choices.js';

const columns = {
  headers: ['A', 'B'],
  uses: [
    { header: 'A', target: 'quantity' },
    { header: 'B', target: 'unitPrice' },
  ],
};

test('two columns can be swapped before the file has been read again', () => {
  const first = choosing([], columns, 0, 'unitPrice');
  expect(first).toEqual(['quantity=', 'unitPrice=A']);
  expect(choosing(first, columns, 1, 'quantity')).toEqual(['quantity=B', 'unitPrice=A']);
});

test('a column that the user had mapped can be given no target', () => {
  expect(choosing(['quantity=A'], columns, 0, '')).toEqual(['quantity=']);
});
