import { exactNumber } from '#json';
import { amountText } from './amount-text.js';

const digitsOf = (text) => text.replace(/\D/g, '');

test.each([
  ['12345678901234567.89', 'EUR', '1234567890123456789'],
  ['0.001', 'GBP', '0001'],
  ['49.5', 'SEK', '4950'],
  ['500', 'JPY', '500'],
  ['1e21', undefined, `1${'0'.repeat(21)}`],
  ['0', undefined, '0'],
])('%s %s keeps every digit', (amount, currency, digits) => {
  expect(digitsOf(amountText(exactNumber(amount), currency))).toBe(digits);
});

test('an amount that may not be read is empty', () => expect(amountText(null, 'EUR')).toBe(''));
