import { matchPhrase, parsePhrase } from '#phrase';
import { DEFAULT_LIMITS } from '#settings';
import * as fc from 'fast-check';
import { isTooShort, phraseAsTyped, widenedPhrase } from './typed-phrase.js';

test.each([
  ['', ''],
  ['mül', 'mül*'],
  ['anna mül', 'anna mül*'],
  ['anna müller ', 'anna müller'],
  ['anna mü', 'anna mü'],
  ['AB-12', 'AB-12*'],
  ['ann.', 'ann.'],
  ['"Anna Müller"', '"Anna Müller"'],
  ['*stand', '*stand'],
])('%j is searched as %j', (text, phrase) => expect(phraseAsTyped(text)).toBe(phrase));

test.each([
  ['ller lant', '*ller* *lant*'],
  ["l'Abb 12", "*l'Abb* 12"],
  ['"ller"', undefined],
  ['ller*', undefined],
  ['12', undefined],
])('%j widens to %j', (text, phrase) => expect(widenedPhrase(text)).toBe(phrase));

test('only short words without quotes are too short', () => {
  expect(['mü', 'a b', '"mü"', 'mül', ' '].map(isTooShort)).toEqual([true, true, false, false, false]);
});

test('a name is found at every keystroke from its third letter on', async () => {
  const word = fc.stringMatching(/^[a-zåéü]{3,8}$/);
  await fc.assert(
    fc.property(
      fc.array(word, { minLength: 1, maxLength: 3 }),
      fc.constantFrom(' ', '-', '.'),
      (words, joint) => {
        const text = words.join(joint);
        for (let typed = 3; typed <= text.length; typed++) {
          const phrase = parsePhrase(phraseAsTyped(text.slice(0, typed)), DEFAULT_LIMITS);
          expect(matchPhrase(phrase, [{ text, kind: 'text', isOwn: true }])).toBeDefined();
        }
      },
    ),
    { seed: 7 },
  );
});
