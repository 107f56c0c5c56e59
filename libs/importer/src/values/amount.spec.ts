import * as fc from 'fast-check';
import { parseAmount } from './amount.js';
import { pickReading } from './convention.js';

test.each([
  ['12', '12'],
  ['2.50', '2.5'],
  ['12,5', '12.5'],
  ['0.001', '0.001'],
  [',5', '0.5'],
  ['1,234.56', '1234.56'],
  ['1.234.567', '1234567'],
  ['1\u00a0234,50 kr', '1234.5'],
  ["CHF 1'234.50", '1234.5'],
  ['12,34,567.8', '1234567.8'],
  ['-£3.10', '-3.1'],
  ['$-3.10', '-3.1'],
  ['($1,200.00)', '-1200'],
  ['3,10- €', '-3.1'],
  ['−7', '-7'],
  ['199,-', '199'],
  ['-0', '0'],
  ['１２．５', '12.5'],
  ['1.234E+03', '1234'],
  ['6 pcs', '6'],
  ['12345678901234567.89', '12345678901234567.89'],
])('%s is %s', (text, value) => {
  expect(pickReading(parseAmount(text).readings, undefined, false)).toBe(value);
});

test.each([
  '',
  '-',
  '.',
  'NaN',
  '#DIV/0!',
  'about 3',
  '1,2,3',
  '1.2.3',
  '12 34',
  '1,23.4',
  '--1',
  '15%',
  '5k',
  '2 kg',
  '0x10',
  '2²',
  '1/2',
  '1e999',
])('%j is no number', (text) => expect(parseAmount(text).readings).toEqual({}));

test('three digits after the only mark can be read in two ways', () => {
  expect(parseAmount('1.234').readings).toEqual({ '.': '1.234', ',': '1234' });
  expect(parseAmount('1,234').readings).toEqual({ '.': '1234', ',': '1.234' });
});

test('a sign names its currency only if no other has it', () => {
  expect(['€5', '5 sek', 'US$5', '$5', '5 kr'].map((text) => parseAmount(text).currency)).toEqual([
    'EUR',
    'SEK',
    'USD',
    undefined,
    undefined,
  ]);
});

test('an amount that Intl has formatted reads back exactly', async () => {
  const marks = {
    'en-US': '.',
    'en-IN': '.',
    'de-DE': ',',
    'sv-SE': ',',
    'fr-FR': ',',
    'nl-NL': ',',
    'de-CH': '.',
  };
  const style = fc.constantFrom(
    {},
    { style: 'currency', currency: 'EUR' },
    { style: 'currency', currency: 'EUR', currencySign: 'accounting' },
  );
  const property = fc.property(
    fc.bigInt(-(10n ** 20n), 10n ** 20n),
    fc.constantFrom(...Object.keys(marks)),
    style,
    (units, locale, options) => {
      const exact = `${units}e-3`;
      const text = new Intl.NumberFormat(locale, { ...options, maximumFractionDigits: 3 }).format(exact);
      const plain = new Intl.NumberFormat('en', { useGrouping: false, maximumFractionDigits: 3 }).format(
        exact,
      );
      expect(parseAmount(text).readings[marks[locale]]).toBe(plain);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
