import { DEFAULT_LIMITS } from '#settings';
import * as fc from 'fast-check';
import {
  asMatchedBy,
  atLevel,
  hitRanges,
  levelOf,
  matchPhrase,
  parseForgiving,
  parsePhrase,
  PENALTY,
} from '../index.js';
import { errorsAllowedIn, typoPenalty } from './typos.js';

const parse = (phrase) => parseForgiving(phrase, DEFAULT_LIMITS);
const text = (value, isOwn = true) => ({ text: value, kind: 'text', isOwn });
const keyword = (value, isOwn = true) => ({ text: value, kind: 'keyword', isOwn });
const rank = (phrase, ...values) => matchPhrase(parse(phrase), values);
const stepOf = (...given) => {
  const found = rank(...given);
  return found === undefined
    ? 'none'
    : (['exact', 'partial'][levelOf(found)] ?? `${levelOf(found) - 1} wrong`);
};

describe.each([
  [['Müller', 'Mueller', 'MU\u0308LLER']],
  [['Schröder', 'Schroeder']],
  [['Åberg', 'Aaberg']],
  [['Møller', 'Moeller']],
  [['Müller-Lüdenscheidt', 'Mueller Luedenscheidt', 'muellerluedenscheidt']],
  [["O'Brien", 'obrien', 'O’Brien', 'O Brien', 'Oʼbrien']],
  [['van der Berg', 'vanderberg', 'Van-der-Berg']],
  [['LE5 2EL', 'LE52EL', 'le5-2el']],
  [['114 55', '11455']],
  [
    [
      '+49 171 5550123',
      '0171 5550123',
      '0049 171 555 01 23',
      '+49 (0)171/555-0123',
      '01715550123',
      '+ 49 1715550123',
    ],
  ],
  [['2125550188', '(212) 555-0188', '+1 212 555 0188', '1-212-555-0188', '212.555.0188']],
  [['+7 916 123-45-67', '8 (916) 123 45 67']],
  [['+353 87 1234567', '087 123 4567']],
  [['000000123', '123', '0123']],
  [['SO-000482', 'SO-482', 'so482']],
  [['3177', '#3177', 'Order #3177', 'order no. 3177', 'Bestell-Nr. 3177', 'Order#3177', '№3177', '٣١٧٧']],
  [['فاطمة', 'فاطمه', 'فاطـــمة']],
  [['علي', 'على', 'علی']],
  [['كريم', 'کریم']],
])('the spellings %j', (spellings) => {
  test.each([text, keyword])('find each other in the first step, in a %p', (stored) => {
    const misses = spellings.flatMap((typed) =>
      // The numero sign is no letter only in what is typed.
      spellings
        .filter((value) => !value.includes('№'))
        .flatMap((value) =>
          [typed, `${typed} `]
            .filter((each) => stepOf(each, stored(value)) !== 'exact')
            .map((each) => [each, value]),
        ),
    );
    expect(misses).toEqual([]);
  });
});

test.each([
  ['lindq', 'Åsa Lindqvist', 'exact'],
  ['lindq ', 'Åsa Lindqvist', 'partial'],
  ['lindq asa', 'Åsa Lindqvist', 'partial'],
  ['qvist', 'Lindqvist', 'partial'],
  ['1845', 'W101845', 'partial'],
  ['g ek', 'Göran Ek', 'partial'],
  ['0171 555', '+49 171 5550123', 'exact'],
  ['al li in nd dq qv vi is st ', 'Alindqvist', 'partial'],
  ['li wu', 'Li Wu', 'exact'],
  ['li wu', 'Li Wei', 'none'],
  ['Göran Ek', 'Göran Berg', 'none'],
  ['M1 3HZ', 'B2 3HZ', 'none'],

  ['shoe', 'short', 'none'],
  ['Muler', 'Müller', '1 wrong'],
  ['Meuller', 'Müller', '1 wrong'],
  ['obrian', "O'Brien", '1 wrong'],
  ['jhon smiht', 'John Smith', '2 wrong'],
  ['lantren', 'lanterns', '2 wrong'],
  ['Иваноф', 'Иванов', '1 wrong'],
  ['john85@exmaple.com', 'john85@example.com', '1 wrong'],
  ['john86@example.com', 'john85@example.com', 'none'],
  ['1846', '1845', 'none'],
  ['125', '12-005', 'none'],
  ['W101846', 'W101845', 'none'],
  ['roomy', 'room1', 'none'],
  ['+44 171 5550123', '+49 171 5550123', 'none'],
  ['+44 1715550123', '+49 1715550123', 'none'],
  ['Smith #3177', '#3177', 'none'],
  ['no 5', 'Size 5', 'none'],
  ['"muler"', 'Müller', 'none'],
  ['"lindq"', 'Lindqvist', 'none'],
  ['"doe john"', 'John Doe', 'none'],
  ['*qvist', 'Lindqvist', 'exact'],
  ['*qvis', 'Lindqvist', 'none'],
  ['li w*', 'Li Wu', 'exact'],
  ['li x*', 'Li Wu', 'none'],
  ['小明', '王小明', 'exact'],
  ['王大明', '王小明', 'none'],
])('%j against %j is %s', (phrase, value, step) => {
  expect([stepOf(phrase, text(value)), stepOf(phrase, keyword(value))]).toEqual([step, step]);
});

test('the start of a word is not found across two words of a text', () => {
  expect(stepOf('anna', text('Ann Adams'))).toBe('1 wrong');
});

test('ranks go from a whole keyword, by way of whole words and prefixes, to unlikely errors', () => {
  const values = [keyword('Mull', false), text('Mull'), text('Mull', false), text('Muller'), text('Amullo')];
  const ranks = [...values, text('Mul'), text('Mill'), text('Mule'), text('Bull')].map((value) =>
    rank('mull', value),
  );
  expect(ranks).toEqual([...new Set(ranks)].sort((left, right) => left - right));
  expect(ranks).not.toContain(undefined);
});

test.each([
  ['mueller', 'Jörg Müller', ['Müller']],
  ['obrien', "Mr O'Brien, Cork", ["O'Brien"]],
  ['0171 5550123', 'Call +49 171 5550123 today', ['171', '5550123']],
  ['anna muler', 'Hanna and Anna Müller', ['Anna', 'Müller']],
  ['Order #3177', 'See 3177', ['3177']],
])('%j marks in %j just %j', (phrase, value, marked) => {
  const ranges = hitRanges(asMatchedBy(parse(phrase), [text(value)]), text(value));
  expect(ranges.map((range) => value.slice(...range))).toEqual(marked);
});

test('the default mode folds Arabic letters and all digits too', () => {
  const finds = (phrase, value) =>
    matchPhrase(parsePhrase(phrase, DEFAULT_LIMITS), [text(value)]) !== undefined;
  const numerals = ['arab', 'arabext', 'deva', 'beng', 'thai', 'mymr', 'mathbold', 'mathmono'].map(
    (numberingSystem) =>
      new Intl.NumberFormat('en', { numberingSystem, useGrouping: false }).format(1234567890),
  );
  expect(numerals.filter((each) => !finds('1234567890', each) || !finds(each, '1234567890'))).toEqual([]);
  expect([finds('فاطمه', 'فاطـمة'), finds('کریم', 'كريم'), finds('1234567891', numerals[0])]).toEqual([
    true,
    true,
    false,
  ]);
});

test('a phrase of more than 32 terms is refused, even where the setting allows it', () => {
  const limits = { ...DEFAULT_LIMITS, phraseTerms: 100 };
  expect(() => parseForgiving('a '.repeat(33), limits)).toThrow(/limit of 32 terms/);
});

test('the number of errors is the fewest edits that leave the digits alone', async () => {
  const distance = (left, right) => {
    if (left === right) return 0;
    const [a, b] = [left[0], right[0]];
    const isLetter = (character) => /^[a-z]$/.test(character ?? '');
    const after = (may, cost, fromLeft, fromRight) =>
      may ? cost + distance(left.slice(fromLeft), right.slice(fromRight)) : Infinity;
    const areLetters = isLetter(a) && isLetter(b);
    return Math.min(
      after(a === b, 0, 1, 1),
      after(areLetters, 1, 1, 1),
      after(isLetter(a), 1, 1, 0),
      after(isLetter(b), 1, 0, 1),
      after(areLetters && a === right[1] && b === left[1], 1, 2, 2),
    );
  };
  const word = fc.string({ unit: fc.constantFrom(...'aabbe1'), minLength: 3, maxLength: 6 });
  let close = 0;
  const property = fc.property(word, word, (typed, meant) => {
    const errors = distance(typed, meant);
    const isClose = errors > 0 && errors <= errorsAllowedIn(typed) && errorsAllowedIn(meant) > 0;
    close += isClose;
    expect(Math.floor(typoPenalty(typed, meant) / PENALTY.error)).toBe(isClose ? errors : NaN);
  });
  await fc.assert(property, { seed: 5, numRuns: 1000 });
  expect(close).toBeGreaterThan(20);
});

test('any text finds itself, marks something, and has one rank at every level that admits it', async () => {
  const unit = fc.oneof(fc.constantFrom(..." 0123+-#.'aüЖ王"), fc.string({ unit: 'grapheme', maxLength: 1 }));
  const typed = fc.string({ unit, maxLength: 14 }).filter((each) => !/[*"“”№]|(^|\s)\W*'/.test(each));
  const property = fc.property(typed, typed, fc.constantFrom(text, keyword), (given, other, stored) => {
    const phrase = parse(given);
    fc.pre(phrase.kind === 'forgiving');
    expect(stepOf(given, stored(given))).toBe('exact');
    expect(hitRanges(phrase, stored(given))).not.toEqual([]);
    const loosest = matchPhrase(phrase, [stored(other)]);
    for (const level of [0, 1, 2]) {
      expect(matchPhrase(atLevel(phrase, level), [stored(other)])).toBe(
        levelOf(loosest) <= level ? loosest : undefined,
      );
    }
  });
  await fc.assert(property, { seed: 6, numRuns: 1000 });
});

it('reads a repeated term once', () => {
  expect(parse('s* '.repeat(32)).terms).toHaveLength(1);
  expect(parse('ing '.repeat(32)).terms.length).toBeLessThan(8);
  expect(stepOf('lan* lan* brass', text('Brass lantern'))).toBe('exact');
});

it('limits the short terms after a wildcard, and no others', () => {
  expect(() => parse('*a* *12 a*b')).toThrow('limit of 2 terms');
  expect(rank('*a* *12 a* b* c* *ing "*e*"', text('a12 bring c e'))).toBeDefined();
});
