import { bodyOf, startOrdna } from '#testing';

let ordna;
beforeAll(async () => (ordna = await startOrdna()));
afterAll(() => ordna?.stop());

async function heldBy(user) {
  const { resources } = bodyOf(await user.get('/resources/me/permissions'));
  return resources.flatMap(({ resource, permissions }) =>
    permissions.map((permission) => `${resource}:${permission}`),
  );
}

test('every permission that an owner is offered can be granted without a warning', async () => {
  const { owner } = ordna;
  bodyOf(
    await owner.put('/resources/registry/graph/order/fields/gift', {
      type: 'boolean',
      source: "dynamic->'gift'",
    }),
  );
  const held = await heldBy(owner);
  expect(held).toEqual(
    expect.arrayContaining([
      'graph:query',
      'graph/order:field:gift',
      'actors/payment:refund',
      'audit:read',
      'iam:*',
    ]),
  );
  for (let start = 0; start < held.length; start += 400) {
    const role = bodyOf(
      await owner.put('/resources/iam/roles/shop:all', { acl: held.slice(start, start + 400) }),
    );
    expect(role.warnings).toBeUndefined();
  }
});

test('anyone else is offered only what they hold on a whole resource', async () => {
  const aces = [
    'channelKey@graph/order:query',
    'currencyCode@graph/payment',
    'actors/order:applyCommands:addTag',
    'signals/erp:read',
  ];
  expect(await heldBy(await ordna.userWith(aces, { channelKey: ['WEB'] }))).toEqual([
    'graph/order:query',
    'actors/order:applyCommands:addTag',
  ]);
});
