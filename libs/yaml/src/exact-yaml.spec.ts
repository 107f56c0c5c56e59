import { parseJson } from '#json';
import * as fc from 'fast-check';
import { parseYamlDocuments, toYaml } from './index.js';

const asJson = (text) => JSON.stringify(parseYamlDocuments(text, 'f.yaml').map(({ value }) => value));

test('numbers keep their digits in each of their spellings', () => {
  expect(asJson('[12345678901234567.89, 1.50, +.5, 0xFFFFFFFFFFFFFFFFF, "7", 2024-01-31, no]')).toBe(
    '[[12345678901234567.89,1.50,0.5,295147905179352825855,"7","2024-01-31","no"]]',
  );
});

test('empty documents are left out, and keys stay as written', () => {
  expect(asJson('---\n# nothing\n---\n007: a\n---\n')).toBe('[{"007":"a"}]');
});

test('anchors and merge keys work', () => {
  expect(asJson('a: &base { x: 1.10 }\nb: { <<: *base, y: 2 }')).toBe(
    '[{"a":{"x":1.10},"b":{"x":1.10,"y":2}}]',
  );
});

test.each(['a: 1\nb: .inf', 'a: 1\na: 2', 'a: 1\n\tb: 2', 'a: 1\nb: !secret x'])(
  '%j is refused with its line',
  (text) => {
    expect(() => asJson(text)).toThrow('f.yaml:2');
  },
);

test('any JSON value survives being written and read', async () => {
  const property = fc.property(fc.json({ maxDepth: 3 }), fc.bigInt(), (json, whole) => {
    const value = parseJson(`[${json},${whole}.10]`);
    expect(asJson(toYaml(value))).toBe(JSON.stringify([value]));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
