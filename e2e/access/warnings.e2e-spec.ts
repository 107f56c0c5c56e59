import { ROUTES } from '#contracts';
import { bodyOf, startOrdna } from '#testing';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createClient, createPrincipal, createRole, ROLES } from '../iam/iam-api.js';
import { PORTAL, REPAIRS, textField } from './shop.js';

const NYC = { channelKey: ['NYC'] };

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ replicas: { 'search-indexer': 0 } });
  owner = ordna.owner;
  bodyOf(await owner.put('/resources/registry/actors/ticket/types/repair', REPAIRS));
  bodyOf(await owner.put('/resources/registry/graph/ticket.repair/fields/workshop', textField('workshop')));
});
afterAll(() => ordna?.stop());

const codesOf = ({ warnings = [] }) => warnings.map(({ code }) => code);

test.each([
  ['grahp/order', 'UNKNOWN_RESOURCE', "'graph'"],
  ['graph/orders:query', 'UNKNOWN_RESOURCE', "'order'"],
  ['graph/ticket.repiar', 'UNKNOWN_RESOURCE', "'ticket.repair'"],
  ['graph/order/O1001', 'UNKNOWN_RESOURCE', 'UUID'],
  ['actors/paymnt', 'UNKNOWN_RESOURCE', "'payment'"],
  ['iam/principal:read', 'UNKNOWN_RESOURCE', "'principals'"],
  ['graph/order:feild', 'UNKNOWN_PERMISSION', "'field'"],
  ['registry/graph:wirte', 'UNKNOWN_PERMISSION', "'write'"],
  ['actors/order:applyCommand', 'UNKNOWN_PERMISSION', "'applyCommands'"],
  ['actors/order/O1:create:addTags', 'UNKNOWN_PERMISSION', "'addTag'"],
  ['actors/sku:charge', 'UNKNOWN_PERMISSION', "'charge'"],
  ['graph/order:field:orderNumbr', 'UNKNOWN_FIELD', "'orderNumber'"],
  ['graph/*:field:invoiceAddress:mail', 'UNKNOWN_FIELD', "'email'"],
  ['graph/ticket:field:workshp', 'UNKNOWN_FIELD', "'workshop'"],
  ['chanelKey@graph/order', 'UNKNOWN_ATTRIBUTE', "'channelKey'"],
  ['channelKey@graph/sku', 'UNKNOWN_ATTRIBUTE', "'channelKey'"],
  ['channelKey@registry', 'UNKNOWN_ATTRIBUTE', "'channelKey'"],
])('%s is saved with a warning', async (ace, code, hint) => {
  const role = await createRole(owner, ['graph/sku', ace]);
  expect(role.acl.entries).toHaveLength(2);
  expect(role.warnings).toEqual([{ code, path: '$.acl.entries[1]', message: expect.stringContaining(hint) }]);
});

test('every write of rights has the warnings, and takes them back in', async () => {
  const acl = ['chanelKey@graph/order:feild'];
  const { path, ...principal } = await createPrincipal(owner, { acl });
  const { path: clientPath, ...client } = await createClient(owner, { acl });
  const { path: rolePath, ...role } = await createRole(owner, acl);
  for (const answer of [
    await owner.put(path, principal),
    await owner.patch(path, { ...principal, etag: '*' }),
    await owner.put(`${path}/acl`, { acl }),
    await owner.put(`${path}/roles`, { roles: [] }),
    await owner.put(clientPath, client),
    await owner.put(rolePath, role),
  ]) {
    expect(codesOf(bodyOf(answer))).toEqual(['UNKNOWN_PERMISSION', 'UNKNOWN_ATTRIBUTE']);
  }
});

test.each([
  [{ acl: ['graph/order'] }, ['UNCONFINED_GRANT']],
  [{ acl: ['channelKey@graph', 'actors:applyCommands'] }, ['UNCONFINED_GRANT']],
  [{ roles: ['system:owner'] }, ['UNCONFINED_GRANT']],
  [{ roles: [PORTAL], acl: ['graph:query'] }, ['UNCONFINED_GRANT']],
  [{ roles: [PORTAL], accessAttributes: { chanelKey: ['NYC'] } }, ['UNKNOWN_ATTRIBUTE']],
  [{ roles: [PORTAL] }, []],
  [{ acl: ['channelKey@graph:query', 'graph:field', 'graph/sku', 'actors/sku', 'iam'] }, []],
])('attributes beside %j give %j', async (rights, codes) => {
  expect(codesOf(await createPrincipal(owner, { accessAttributes: NYC, ...rights }))).toEqual(codes);
});

test('a role warns of a grant that the attributes of its holders do not confine', async () => {
  const { key, path, warnings } = await createRole(owner, ['graph/order']);
  const holder = await createPrincipal(owner, { roles: [key], accessAttributes: NYC });
  expect([warnings, holder.warnings[0].message]).toEqual([undefined, expect.stringContaining(key)]);
  expect(codesOf(bodyOf(await owner.put(path, { acl: ['graph'] })))).toEqual(['UNCONFINED_GRANT']);
});

test("the ACEs of the manual, the system roles and the routes' own permissions give none", async () => {
  const manual = readFileSync('docs/access.md', 'utf8').split('## Resources')[0];
  const documented = [...manual.matchAll(/^\| `(\S+)` /gm)].map(([, ace]) => ace);
  expect(documented.length).toBeGreaterThan(6);
  const examples = { ID: randomUUID(), NODE: 'order', TYPE: 'order', MESSAGE: 'create', COMMAND: 'addTag' };
  const demanded = ROUTES.flatMap(({ permission }) => permission?.match(/[a-z]+[/:][\w/:]+/g) ?? []);
  const { roles } = bodyOf(await owner.get(`${ROLES}?includeSystem=true&limit=100`));
  const acl = [
    ...[...documented, ...demanded].map((ace) => ace.replace(/\b[A-Z]+\b/g, (name) => examples[name] ?? 'a')),
    ...roles.flatMap(({ isSystem, acl }) => (isSystem ? acl.entries : [])),
    ...['workshop@graph/ticket', 'workshop@actors/ticket', 'channelKey?@graph/sku'],
    ...[
      '*:read',
      '*/order:query',
      'graph/ticket.repair.part',
      'actors/*/X:*:addTag',
      'actors/payment:refund',
    ],
  ];
  expect((await createRole(owner, acl)).warnings).toBeUndefined();
});
