import * as fc from 'fast-check';
import { DEFAULT_LIMITS } from '#settings';
import { matcherOf, matchPhrase, parseForgiving, parsePhrase } from './index.js';

const nodes = fc.array(
  fc.array(
    fc.record({
      text: fc.constantFrom('Ann Lee', 'AB-12', 'ab12', 'Red lantern', 'lantern'),
      kind: fc.constantFrom('text', 'keyword'),
      isOwn: fc.boolean(),
    }),
    { maxLength: 3 },
  ),
  { minLength: 5 },
);

it.each([parsePhrase, parseForgiving])(
  'ranks a node the same whatever was matched before it, with %p',
  (parse) => {
    const texts = fc.constantFrom('lantern', 'ab12', 'annlee', 'ann lantern', 'lanetrn');
    const property = fc.property(texts, nodes, (text, all) => {
      const phrase = parse(text, DEFAULT_LIMITS);
      expect(all.map(matcherOf(phrase))).toEqual(all.map((values) => matchPhrase(phrase, values)));
    });
    fc.assert(property, { seed: 5 });
  },
);
