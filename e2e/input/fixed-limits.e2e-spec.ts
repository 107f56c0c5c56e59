import { exactNumber } from '#json';
import { addTag, apply, bodyOf, create, createOrder, deliveryWith, startOrdna } from '#testing';
import { randomUUID } from 'node:crypto';
import { expectUnharmed, promptly, range, UNHURRIED } from './limit-checks.js';

let ordna, owner;
beforeAll(async () => {
  ordna = await startOrdna({ separate: 'all', env: UNHURRIED });
  owner = ordna.owner;
});
afterAll(() => ordna.stop());
afterEach(() => expectUnharmed(ordna));

const text = (length) => 'x'.repeat(length);
const names = (count, prefix) => range(count, (at) => `${prefix}${at}`);
const digits = (count) => exactNumber('7'.repeat(count));
const query = (navigation) => owner.post('/resources/graph', [{ edge: 'orders', ...navigation }]);
const graphql = (document) => owner.post('/graphql', { query: document });
const order = (...messages) => owner.post('/resources/actors/order/new', messages);
const register = (key, value) => owner.put(`/resources/registry/${key}`, value);
const iam = (kind, body) => owner.put(`/resources/iam/${kind}/${randomUUID()}`, body);
const principal = (body) => iam('principals', { email: `${randomUUID()}@example.com`, name: 'Ann', ...body });
const token = (client, aces) =>
  client.post('/resources/me/tokens', { description: 'Limits', scope: aces.join(' ') });

function withPropertyBytes(size) {
  const properties = { name: 'Ann', email: `${randomUUID()}@example.com`, note: '' };
  properties.note = text(size - JSON.stringify(properties).length);
  return iam('principals', { properties });
}

/** Each ACE of the parent meets each of the child. */
async function withInheritedAces(count) {
  const inChild = [10, 11].find((factor) => count % factor === 0);
  const parent = bodyOf(await token(owner, names(count / inChild, 'graph/a')));
  return token(ordna.client(parent.token), names(inChild, 'graph/*/b'));
}

/** Three sets of 441 aliases take 3,995 tokens, and each plain field one more. */
function withTokens(count) {
  const aliases = names(441, 'a').map((alias) => `${alias}: name`);
  const plain = Array(count - 3995).fill('__typename');
  const sets = names(3, 'set').map((alias) => `${alias}: skus { nodes { ${aliases.join(' ')} } }`);
  return graphql(`{ ${[...sets, ...plain].join(' ')} }`);
}

const SORTABLE =
  'orderNumber orderState channelKey customerNumber currencyCode orderTotal orderTaxTotal lastModified createdAt';

async function expectRefusal(request, limit) {
  const { status, body } = await promptly(request);
  expect([status, body.error?.message]).toEqual([400, expect.stringMatching(`\\b${limit}\\b`)]);
}

it.each([
  ['digits in a number', 400, (count) => register('number', [digits(count)])],
  [
    'fields in a navigation',
    500,
    (count) => query({ node: { fields: range(count, (at) => `dynamic->'k${at}'`) } }),
  ],
  ['characters in an alias', 200, (length) => query({ alias: text(length) })],
  ['fields in an ordering', 8, (count) => query({ orderBy: SORTABLE.split(' ', count).join() })],
  ['tokens in a GraphQL document', 4000, withTokens],
  ['characters in a GraphQL alias', 100, (length) => graphql(`{ ${text(length)}: skus { totalCount } }`)],
  [
    'entries in a batch',
    5000,
    (count) => owner.post('/resources/actors/sku?preview', Array(count).fill({ messages: [create({})] })),
  ],
  [
    'messages to an actor',
    1000,
    (count) => order(createOrder(), ...Array(count - 1).fill(apply(addTag('a')))),
  ],
  ['tags', 1000, (count) => order(createOrder(null, ...names(count, 'tag').map(addTag)))],
  ["characters in an actor's number", 255, (length) => order(createOrder(text(length)))],
  [
    'characters in an amount',
    64,
    (count) => order(createOrder(null, ...deliveryWith({ unitPrice: digits(count) }))),
  ],
  ['characters in a registry key', 512, (length) => register(text(length), true)],
  ['bytes of properties', 64 * 1024, withPropertyBytes],
  ['ACEs in an ACL', 500, (count) => principal({ acl: names(count, 'graph/a') })],
  ['characters in an ACE', 500, (length) => principal({ acl: [':query'.padStart(length, 'x')] })],
  [
    'values of an access attribute',
    1000,
    (count) => principal({ accessAttributes: { channelKey: names(count, 'c') } }),
  ],
  ['roles of an identity', 100, (count) => principal({ roles: Array(count).fill('system:portal:full') })],
  [
    'redirect URIs',
    50,
    (count) => iam('clients', { name: 'App', redirectUris: names(count, 'https://app.example/') }),
  ],
  ['ACEs in a scope', 100, (count) => token(owner, names(count, 'graph/a'))],
  ['ACEs that a token inherits', 1000, withInheritedAces],
  ['items on a page of an IAM list', 100, (limit) => owner.get(`/resources/iam/roles?limit=${limit}`)],
  [
    "characters in a signal's key",
    256,
    (length) => owner.put(`/resources/signals/${text(length)}`, { message: 'm' }),
  ],
  [
    "seconds in a signal's life",
    30 * 86_400,
    (ttlSeconds) => owner.put('/resources/signals/a', { message: 'm', ttlSeconds }),
  ],
])('%s: %d pass, and one more is refused with that number', async (_, limit, send) => {
  bodyOf(await send(limit));
  await expectRefusal(send(limit + 1), limit);
});

it('a query of more than 32,000 values is refused', async () => {
  const filter = range(700, (at) => `orderTotal == ${at}`).join(' or ');
  const navigations = range(50, (at) => ({ edge: 'orders', alias: `c${at}`, filter }));
  await expectRefusal(owner.post('/resources/graph', navigations), 32_000);
});

it('a GraphQL document that repeats its fields thousands of times is refused', async () => {
  const { body } = await promptly(graphql(`{ skus { ${'hasMore totalCount '.repeat(1990)} } }`));
  expect(body.error.code).toBe('LIMIT_EXCEEDED');
});

it('a GraphQL document whose fragments multiply past 4,000 fields is refused', async () => {
  const fragments = range(40, (at) => `fragment F${at} on Query { ...F${at + 1} ...F${at + 1} }`);
  await expectRefusal(
    graphql(`
      {
        ...F0
      }
      ${fragments.join(' ')}
      fragment F40 on Query {
        __typename
      }
    `),
    4000,
  );
});
