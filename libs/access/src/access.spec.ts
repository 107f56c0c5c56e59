import * as fc from 'fast-check';
import { Access } from './access.js';
import { parseAce } from './ace-text.js';
import { holdsAtLeast, narrow } from './rights.js';

// A world small enough to list every request in it. `z` is a name that no grant mentions.
const NAMES = ['a', 'ab'];
const PATHS = [...NAMES, 'z'].flatMap((first) => [
  [first],
  ...[...NAMES, 'z'].map((second) => [first, second]),
]);
// Where `shop` is undefined, the node has no such field.
const NODES = ['1', '2', null, undefined].flatMap((shop) =>
  ['1', '2', null].map((region) => ({ shop, region })),
);
const REQUESTS = PATHS.flatMap((resource) =>
  PATHS.flatMap((permission) => NODES.map((node) => ({ resource, permission, node }))),
);

const path = (separator) =>
  fc
    .array(fc.constantFrom(...NAMES, '*'), { minLength: 1, maxLength: 2 })
    .map((names) => names.join(separator));
const entries = fc.array(
  fc.record({
    resource: path('/'),
    permission: path(':'),
    attributeKeys: fc.subarray(['shop', 'shop?', 'region']),
  }),
  { maxLength: 3 },
);
const rightsWith = (values) =>
  fc.record({ grants: entries, attributes: fc.record({ shop: values, region: values }) });
const anyRights = rightsWith(fc.subarray(['1', '2']));
const check = (property) => fc.assert(property, { seed: 7, numRuns: 150 });

/** The rule as a regular expression, which shares no code with the evaluator. */
function oracle({ grants, attributes }) {
  const patternOf = (text, separator) =>
    new RegExp(`^${text.replace(/([/:]\*)+$/, '').replaceAll('*', '\\w+')}(${separator}|$)`);
  const rules = grants.map((grant) => [
    patternOf(grant.resource, '/'),
    patternOf(grant.permission, ':'),
    grant.attributeKeys ?? [],
  ]);
  return REQUESTS.map(({ resource, permission, node }) =>
    rules.some(
      ([resources, permissions, keys]) =>
        resources.test(resource.join('/')) &&
        permissions.test(permission.join(':')) &&
        keys.every((key) =>
          key === 'shop?'
            ? node.shop === undefined || attributes.shop.includes(node.shop)
            : attributes[key].includes(node[key]),
        ),
    ),
  );
}

const meetsOn =
  (node) =>
  ({ key, values, isOptional }) =>
    (isOptional && node[key] === undefined) || values.includes(node[key]);

test('allows agrees with the oracle', () =>
  check(
    fc.property(anyRights, (rights) => {
      const access = new Access(rights);
      const answers = REQUESTS.map(({ resource, permission, node }) =>
        access.allows(resource, permission, meetsOn(node)),
      );
      expect(answers.join()).toBe(oracle(rights).join());
    }),
  ));

test('grantsOn covers just the nodes that the oracle allows', () =>
  check(
    fc.property(anyRights, (rights) => {
      const [access, expected] = [new Access(rights), oracle(rights)];
      return REQUESTS.every(({ resource: [collection, id], permission, node }, at) => {
        const covers = (grant) => (grant.id ?? id) === id && grant.attributes.every(meetsOn(node));
        return !id || access.grantsOn([collection], permission).some(covers) === expected[at];
      });
    }),
  ));

test('a narrowed grant allows just what both it and the scope allow', () =>
  check(
    fc.property(anyRights, entries, (rights, scope) => {
      const inScope = oracle({ ...rights, grants: scope });
      const both = oracle(rights).map((isAllowed, at) => isAllowed && inScope[at]);
      expect(oracle({ ...rights, grants: narrow(rights.grants, scope) }).join()).toBe(both.join());
    }),
  ));

test('holdsAtLeast is true just when the other can do nothing that the holder cannot', () =>
  check(
    // The other's attributes are never empty here, as a dormant grant counts although it allows nothing.
    fc.property(anyRights, rightsWith(fc.subarray(['1', '2'], { minLength: 1 })), (holder, other) => {
      const held = oracle(holder);
      return holdsAtLeast(holder, other) === oracle(other).every((isAllowed, at) => !isAllowed || held[at]);
    }),
  ));

test('a dormant grant counts', () => {
  const dormant = { grants: [parseAce('shop@graph')], attributes: {} };
  expect(holdsAtLeast({ grants: [], attributes: {} }, dormant)).toBe(false);
});

test('an attribute named like a member of every object grants nothing', () => {
  const access = new Access({ grants: [parseAce('constructor@graph')], attributes: {} });
  expect(access.allows(['graph'], ['query'], () => true)).toBe(false);
});

test('the case of an id does not matter, and that of a registry key does', () => {
  const id = '0b0f3c1e-7d0a-4c57-9a44-0c2f6a1d9e10';
  const grants = [`actors/order/${id.toUpperCase()}`, `registry/${id.toUpperCase()}`].map((ace) =>
    parseAce(ace),
  );
  const access = new Access({ grants, attributes: {} });
  expect([
    access.allows(['actors', 'order', id], ['delete']),
    access.allows(['registry', id], ['read']),
  ]).toEqual([true, false]);
});
