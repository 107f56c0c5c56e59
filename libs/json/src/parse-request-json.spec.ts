import * as fc from 'fast-check';
import { countJsonValues, InvalidJsonError, parseRequestJson } from './index.js';

const again = (text) => JSON.stringify(parseRequestJson(text));

it.each(['12345678901234567.89', '9007199254740993', '1.10', '0.1', '1e3', '-0', '0.00000001'])(
  'keeps the number %s as written',
  (number) => {
    for (const text of [number, `[${number}]`, `{"a":"x","b":${number}}`]) expect(again(text)).toBe(text);
  },
);

it('allows trailing commas and a byte-order mark, and leaves text alone', () => {
  expect(again(Buffer.from('\uFEFF[{"a": ",]\\",}", "b": [1 , ],\n},]'))).toBe('[{"a":",]\\",}","b":[1]}]');
  expect(again(Buffer.from('\uFEFF["é"]', 'utf16le'))).toBe('["é"]');
});

it.each([
  '',
  '[,]',
  '{,}',
  '[1,,]',
  '["\\u0000"]',
  '{"\\ud800":1}',
  '[1e999]',
  '['.repeat(65) + ']'.repeat(65),
])('refuses %j', (text) => expect(() => parseRequestJson(text)).toThrow(InvalidJsonError));

it('tells a number that is too long from exponents that are too many', () => {
  const numbers = (count) => `[${Array(count).fill('1e100').join()}]`;
  expect(() => parseRequestJson('[1e401]')).toThrow('The number 1e401 passes the limit of 400 digits');
  expect(parseRequestJson(numbers(10_000))).toHaveLength(10_000);
  expect(() => parseRequestJson(numbers(10_001))).toThrow('together pass the limit of 1000000 digits');
});

it('agrees with JSON.parse on strict JSON, and only ever throws its own error', async () => {
  await fc.assert(
    fc.property(
      fc.json({ maxDepth: 4 }),
      fc.string({ unit: fc.constantFrom(...'[]{}",:\\1e- ') }),
      (json, noise) => {
        expect(again(json)).toBe(JSON.stringify(JSON.parse(json)));
        try {
          parseRequestJson(noise);
        } catch (error) {
          if (!(error instanceof InvalidJsonError)) throw error;
        }
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

it('counts the values of stored JSON as it does those of a request', () => {
  const text = JSON.stringify({ 'a,': [{}, 1, '"[{,\\'], b: null });
  expect(countJsonValues(text)).toBe(6);
  expect(() => parseRequestJson(text, { values: 6 })).not.toThrow();
  expect(() => parseRequestJson(text, { values: 5 })).toThrow(InvalidJsonError);
});

test('every number comes back as it was written, also after text that ends in backslashes', () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,17})(\.[019]{1,9})?$/);
  const text = fc.string({ unit: fc.constantFrom(...'\\",]') });
  const property = fc.property(number, text, (digits, key) => {
    const json = `{${JSON.stringify(key)}:[${digits}]}`;
    expect(JSON.stringify(parseRequestJson(`${json.slice(0, -1)},}`))).toBe(json);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
