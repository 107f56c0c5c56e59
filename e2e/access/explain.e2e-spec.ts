import { addTag, apply, bodyOf, setFields, startOrdna } from '#testing';
import * as fc from 'fast-check';
import { randomUUID } from 'node:crypto';
import { createClient, createPrincipal, createRole, outcomeOf } from '../iam/iam-api.js';
import { addOrder, addRepair, define, give, PORTAL, REPAIRS, textField } from './shop.js';

let ordna, owner, user, orders, repair;
beforeAll(async () => {
  ordna = await startOrdna();
  ({ owner } = ordna);
  await define(owner, {
    'actors/ticket/types/repair': REPAIRS,
    'graph/order/fields/region': textField('region'),
    'shop/flag': 1,
  });
  const details = (region) => [setFields({ region, other: 1 }), { type: 'setInvoiceAddress', city: 'Lund' }];
  orders = [
    await addOrder(owner, 'SE-1', 'SE', ...details('north')),
    await addOrder(owner, 'NO/1', 'NO', ...details('south')),
    await addOrder(owner, 'X-1', null, ...details('north')),
  ];
  repair = await addRepair(owner, 'SE');
  user = await ordna.userWith([]);
});
afterAll(() => ordna?.stop());

const ask = (identityId, resource, permission, asker = owner) =>
  asker.post('/resources/iam/explain', { identityId, resource, permission });
const explain = async (...question) => bodyOf(await ask(...question));

/** Pairs of a question and the real request that it is about, which gives whether it was allowed. */
function questions() {
  const nodeOf = async (edge, filter, fields = []) =>
    (await user.post('/resources/graph', [{ edge, filter, node: { fields } }])).body[edge]?.nodes[0];
  const isShown = (node) => node !== undefined;
  const succeeds = async (request) => (await request).status !== 403;
  const send = (type, id, message) =>
    succeeds(user.post(`/resources/actors/${type}/${id}?preview`, [message]));
  const ofOrder = ({ id, number, orderLineId }) => {
    const hasValue = (value) =>
      value && typeof value === 'object' ? Object.values(value).some(hasValue) : value != null;
    const reads = (field) => nodeOf('orders', `orderId == '${id}'`, [field]).then(hasValue);
    return [
      [`graph/order/${id}`, 'query', () => nodeOf('orders', `orderId == '${id}'`).then(isShown)],
      [`graph/order/${number}`, 'field:orderTotal', () => reads('orderTotal')],
      [`graph/order/${id}`, 'field:invoiceAddress:city', () => reads('invoiceAddress.city')],
      [`graph/order/${id}`, 'field:region', () => reads('region')],
      [`graph/order/${id}`, 'field:dynamic:other', () => reads("dynamic->'other'")],
      [
        `graph/orderLine/${orderLineId}`,
        'query',
        () => nodeOf('orderLines', `orderLineId == '${orderLineId}'`).then(isShown),
      ],
      [
        `actors/order/${number}`,
        'applyCommands:addTag',
        () => send('order', encodeURIComponent(number), apply(addTag('x'))),
      ],
      [`actors/order/${id}`, 'delete', () => send('order', id, { type: 'delete' })],
      [`actors/order/${id}`, 'erase', () => send('order', id, { type: 'erase' })],
    ];
  };
  return [
    ...orders.flatMap(ofOrder),
    [`graph/ticket/${repair}`, 'query', () => nodeOf('tickets').then(isShown)],
    [`graph/ticket.repair/${repair}`, 'query', () => nodeOf('repairs').then(isShown)],
    [`actors/ticket/${repair}`, 'complete', () => send('ticket', repair, { type: 'complete' })],
    [
      'graph/sku',
      'query',
      () => succeeds(user.post('/resources/graph', [{ edge: 'skus', node: { fields: [] } }])),
    ],
    ['graph/sku/*', 'query', () => succeeds(user.post('/resources/graph', [{ edge: 'skus', limit: 1 }]))],
    ['graph/order', 'reindex', () => succeeds(user.delete('/resources/graph/order/search/update'))],
    ['graph/sku', 'reindex', () => succeeds(user.delete('/resources/graph/sku/search/update'))],
    ['audit', 'read', () => succeeds(user.post('/resources/graph', [{ edge: 'auditEntries', limit: 1 }]))],
    ['registry/shop/flag', 'read', () => succeeds(user.get('/resources/registry/shop/flag'))],
    ['iam/roles', 'read', () => succeeds(user.get('/resources/iam/roles'))],
  ];
}

test('it agrees with the real answer under random grants, and the grants that it names suffice', async () => {
  const [first, second] = orders;
  const ace = fc
    .tuple(
      fc.constantFrom('', '', 'channelKey@', 'channelKey?@', 'region@', 'region?@', 'channelKey@region@'),
      fc.constantFrom(
        ...[
          '*',
          'graph',
          'graph:query',
          'graph/order',
          'graph/order:query',
          `graph/order/${first.id}`,
          'graph/orderLine',
          'graph/ticket',
          'graph/ticket.repair',
        ],
        ...[
          'graph:field',
          'graph/order:field:orderTotal',
          'graph/order:field:invoiceAddress',
          'graph/order:field:region',
          'graph/*:field:dynamic:region',
          'graph/order:field:dynamic',
        ],
        ...[
          'actors',
          'actors/order:applyCommands',
          'actors/order/SE-1',
          `actors/*/${second.id}:erase`,
          'actors/ticket:complete',
          'erasure:run',
        ],
        ...['audit:read', 'graph/auditEntry', 'registry/shop:read', 'registry/shops', 'iam:read'],
      ),
    )
    .map((parts) => parts.join(''));
  const rights = fc.record({
    acl: fc.array(ace, { maxLength: 5 }),
    ofRole: fc.array(ace, { minLength: 1, maxLength: 4 }),
    isPortal: fc.constantFrom(false, false, false, true),
    accessAttributes: fc.record(
      { channelKey: fc.subarray(['SE', 'NO']), region: fc.subarray(['north', 'south']) },
      { requiredKeys: [], noNullPrototype: true },
    ),
  });
  const verdicts = new Map();
  const property = fc.asyncProperty(rights, async ({ acl, ofRole, isPortal, accessAttributes }) => {
    await createRole(owner, ofRole, 'shop:drawn');
    await give(ordna, user, { acl, accessAttributes, roles: ['shop:drawn', ...(isPortal ? [PORTAL] : [])] });
    const allowedOnes = [];
    for (const [at, [resource, permission, attempt]] of questions().entries()) {
      const [{ allowed, grants }, real] = await Promise.all([
        explain(user.id, resource, permission),
        attempt(),
      ]);
      expect([resource, permission, allowed, grants.length > 0]).toEqual([resource, permission, real, real]);
      verdicts.set(at, new Set(verdicts.get(at)).add(real));
      if (allowed) allowedOnes.push([grants, attempt]);
    }
    const [grants, attempt] = allowedOnes[acl.length % allowedOnes.length] ?? [];
    if (!grants) return;
    await give(ordna, user, { acl: grants.map((grant) => grant.ace), accessAttributes });
    expect(await attempt()).toBe(true);
  });
  const everything = { acl: ['*'], ofRole: [], isPortal: false, accessAttributes: {} };
  const confined = { ...everything, acl: ['channelKey?@graph'], accessAttributes: { channelKey: ['SE'] } };
  await fc.assert(property, {
    seed: 18,
    numRuns: 25,
    examples: [[everything], [confined]],
    endOnFailure: true,
  });
  expect([...verdicts.values()].every((seen) => seen.size === 2)).toBe(true);
});

describe('the reason', () => {
  let agent;
  beforeAll(async () => {
    await createRole(owner, ['channelKey@graph/order', 'signals:read'], 'shop:agent');
    agent = await createPrincipal(owner, {
      roles: ['shop:agent'],
      acl: ['actors/order/SE-1:applyCommands:addTag', 'region@graph/payment'],
      accessAttributes: { channelKey: ['SE', 'DK'] },
    });
  });

  test('names the grant and its role', async () => {
    expect(await explain(agent.id, 'graph/order/SE-1', 'query')).toEqual({
      allowed: true,
      grants: [{ ace: 'channelKey@graph/order:*', role: 'shop:agent' }],
      reason:
        "graph/order:query is allowed by channelKey@graph/order:* (from the role shop:agent), which holds where channelKey is 'SE' or 'DK'.",
    });
    expect((await explain(agent.id, 'graph/order', 'query')).reason).toContain(
      "but only where channelKey is 'SE' or 'DK'",
    );
  });

  test.each([
    [
      'graph/order/NO/1',
      'query',
      'channelKey@graph/order:*',
      "it holds only where channelKey is 'SE' or 'DK', and this node has 'NO'",
    ],
    ['graph/order/X-1', 'query', 'channelKey@graph/order:*', 'this node has none'],
    [
      'graph/payment',
      'query',
      'region@graph/payment:*',
      'the principal has no value for the attribute region',
    ],
    [
      'actors/order/SE-1',
      'delete',
      'actors/order/SE-1:applyCommands:addTag',
      'it lacks the permission delete',
    ],
    [
      'actors/order/X-1',
      'applyCommands:addTag',
      'actors/order/SE-1:applyCommands:addTag',
      'it covers only actors/order/SE-1',
    ],
    ['signals/shop', 'write', 'signals:read', 'it lacks the permission write'],
    ['replay', 'run', undefined, 'holds nothing near it'],
  ])('for %s:%s names the nearest grant and what it lacks', async (resource, permission, ace, lack) => {
    const { allowed, grants, nearest, reason } = await explain(agent.id, resource, permission);
    expect([allowed, grants, nearest?.ace, reason]).toEqual([false, [], ace, expect.stringContaining(lack)]);
  });

  test("tells of a suspension, and of a client's scopes", async () => {
    const client = await createClient(owner, { acl: ['graph'], scopes: ['graph/sku'] });
    expect((await explain(client.id, 'graph/order', 'query')).reason).toContain(
      "the client's scopes leave it out",
    );
    expect((await explain(client.id, 'graph/sku', 'query')).allowed).toBe(true);
    bodyOf(await owner.post(`${client.path}/suspend`));
    expect(await explain(client.id, 'graph/sku', 'query')).toEqual({
      allowed: false,
      grants: [],
      reason: 'The client is suspended.',
    });
  });

  test('needs read on the identity, and tells nothing of a node or a value that the asker may not see', async () => {
    await give(ordna, user, { acl: ['graph'] });
    expect(
      [await ask(agent.id, 'graph', 'query', user), await ask(randomUUID(), 'graph', 'query', user)].map(
        outcomeOf,
      ),
    ).toEqual(['403 FORBIDDEN', '403 FORBIDDEN']);

    await give(ordna, user, {
      acl: [
        `iam/principals/${agent.id}:read`,
        'channelKey@graph/order:query',
        'graph/order:field:orderNumber',
      ],
      accessAttributes: { channelKey: ['NO'] },
    });
    const [hidden, missing] = [
      await ask(agent.id, 'graph/order/SE-1', 'query', user),
      await ask(agent.id, 'graph/order/SE-2', 'query', user),
    ];
    expect([hidden.status, hidden.text.replace('SE-1', 'SE-2')]).toEqual([404, missing.text]);
    expect((await explain(agent.id, 'graph/order/NO/1', 'query', user)).reason).not.toContain("'NO'");
    await define(owner, { 'graph/strictFilters': true });
    expect(outcomeOf(await ask(agent.id, 'graph/order/NO/1', 'query', user))).toBe('403 FORBIDDEN');
  });
});
