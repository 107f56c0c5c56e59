import { mapClaims } from './claim-mapping.js';

const mapping = (given) => ({ roles: [], accessAttributes: {}, ...given });
const rolesFor = (given, claims) =>
  mapClaims({ mappings: [mapping({ ...given, roles: ['a:b'] })], attributeClaims: {} }, claims).roles;

test.each([
  [{ claim: 'groups', value: 'support' }, { groups: ['sales', 'support'] }, true],
  [{ claim: 'groups', value: 'support' }, { groups: 'support' }, true],
  [{ claim: 'groups', value: 'support' }, { groups: ['support-leads', 'Support'] }, false],
  [{ claim: 'groups', value: 'support' }, { groups: 'no support' }, false],
  [{ claim: 'groups', value: 'support' }, {}, false],
  [{ claim: 'realm_access.roles', value: 'x' }, { realm_access: { roles: ['x'] } }, true],
  [{ claim: 'https://shop.example/roles', value: 'x' }, { 'https://shop.example/roles': ['x'] }, true],
  [{ claim: 'constructor.name', value: 'Object' }, {}, false],
  [{ claim: 'level', value: '3' }, { level: 3 }, true],
  [{ claim: 'admin' }, { admin: true }, true],
  [{ claim: 'admin' }, { admin: 'false' }, false],
  [{}, {}, true],
])('%j on %j applies: %s', (given, claims, applies) => {
  expect(rolesFor(given, claims)).toEqual(applies ? ['a:b'] : []);
});

test('an attribute that the provider manages is set even where nothing gives it a value', () => {
  const rules = {
    mappings: [mapping({ claim: 'groups', value: 'se', accessAttributes: { channelKey: ['SE'] } })],
    attributeClaims: { region: 'regions' },
  };
  expect(mapClaims(rules, {}).attributes).toEqual({ channelKey: [], region: [] });
  expect(mapClaims(rules, { groups: ['se'], regions: ['n', 'n', {}] }).attributes).toEqual({
    channelKey: ['SE'],
    region: ['n'],
  });
});
