import { bodyOf, create, createOrder, setChannel, setFields } from '#testing';
import { historyOf } from '../writing/reading.js';

const RETURN_TYPE = {
  graphSetName: 'returns',
  items: { part: { graphSetName: 'returnParts', edgeName: 'parts' } },
  relations: { order: { node: 'order', cardinality: 'single' } },
};
const DEFINITIONS = {
  'actors/ticket/types/rma': RETURN_TYPE,
  'actors/asset/types/rma': { graphSetName: 'loans' },
  'graph/order/fields/points': { type: 'number', source: "dynamic->'points'" },
  'graph/order/edges/alike': {
    field: 'channelKey',
    relatedSet: 'tickets',
    relatedField: 'channelKey',
    cardinality: 'many',
  },
  'graph/sku/search': { fields: { name: 'text' }, edges: ['orderLines'] },
};
const NAVIGATIONS = [
  { edge: 'orders', phrase: 'lant*', phraseFields: '*', node: { fields: ['phraseMatches'] } },
];
export const REDIRECT = 'http://127.0.0.1/callback';

let made = 0;
export const newId = () => `00000000-0000-4000-8000-${String(++made).padStart(12, '0')}`;

export async function defineModel(owner) {
  for (const [key, value] of Object.entries(DEFINITIONS))
    bodyOf(await owner.put(`/resources/registry/${key}`, value));
}

/** Creates what the route works on, and gives values that mean something there, by the name of their place. */
export async function knownValues(owner, path, actorType = 'order', receiverUrl?) {
  if (/\/(changes|webhooks)/.test(path)) return feedValues(owner, receiverUrl);
  if (path.includes('/actors/')) return actorValues(owner, actorType);
  if (/^\/(resources\/graph|graphql)/.test(path))
    return { ...(await actorValues(owner, 'order')), ...(await graphValues(owner, path)) };
  if (/\/(erasure|explain)/.test(path)) return customerValues(owner);
  if (path.includes('/iam/providers')) return providerValues(owner, receiverUrl);
  if (path.includes('/registry'))
    return {
      key: [...Object.keys(DEFINITIONS), 'graph/strictFilters', 'a/b'],
      body: [...Object.values(DEFINITIONS), true],
    };
  if (path.includes('/signals')) return { key: ['shop/feed', 'graph/search/order'], prefix: ['graph'] };
  return iamValues(owner, path);
}

async function actorValues(owner, type) {
  const [id, deliveryId, orderLineId, paymentId, orderId, itemId] = Array.from({ length: 6 }, newId);
  const line = {
    deliveryId,
    orderLineId,
    productNumber: 'AB-1',
    description: 'Lantern',
    quantity: 1,
    unitPrice: 2,
  };
  const creation = {
    order: createOrder(
      null,
      setChannel('WEB'),
      { type: 'createDelivery', deliveryId },
      { type: 'createOrderLine', ...line },
    ),
    payment: create({ currencyCode: 'SEK' }, setChannel('WEB')),
    sku: create({}, setFields({ points: 1 })),
    asset: create({ typeKey: 'rma' }),
    ticket: create({ typeKey: 'rma' }, setChannel('WEB'), {
      type: 'createItem',
      itemTypeKey: 'part',
      itemId,
    }),
  };
  await owner.actor('payment', paymentId, [creation.payment]);
  await owner.actor('order', orderId, [createOrder(null)]);
  await owner.actor(type, id, [creation[type]]);
  const [{ checkpointId }] = await historyOf(owner, type, id);
  const single = {
    deliveryId,
    orderLineId,
    paymentId,
    itemId,
    checkpointId,
    nodeId: orderId,
    currencyCode: 'SEK',
    typeKey: 'rma',
    itemTypeKey: 'part',
    relationKey: 'order',
    createdAt: '2024-05-01',
    preview: '',
    'if-match': '*',
  };
  return { ...listed(single), id: [id, id, id, 'new'] };
}

async function graphValues(owner, path) {
  const cursors = [(await owner.graph([{ edge: 'orders' }])).orders.firstCursor, null];
  const selection =
    '{ totalCount nodes { orderNumber dynamic phraseMatches { field } deliveries { nodes { createdAt } } } }';
  const documents = [
    `{ orders(limit: 1) ${selection} }`,
    `query Q($points: String) { orders(filter: $points) ${selection} }`,
    '{ __schema { types { name } } }',
  ];
  return {
    ...listed({ 'ordna-min-position': owner.position, jobId: newId(), operationName: null }),
    ...(path.includes('{node}')
      ? { node: ['order', 'sku', 'orderLine', 'ticket.rma'] }
      : { after: cursors, before: cursors }),
    variables: [{}, '{}'],
    query: path === '/graphql' ? documents : [JSON.stringify(NAVIGATIONS)],
    edge: ['orders', 'orders', 'deliveries', 'orderLines', 'order', 'alike', 'returns', 'identities'],
    fields: [['createdAt'], ['dynamic', 'phraseMatches'], ["dynamic->'points'", 'channelKey']],
    filter: ['createdAt < now - 3 days', "not channelKey contains '%'", "tags anyof ['a']", 'points > 1e30'],
    orderBy: ['createdAt desc', 'channelKey, lastModified desc', 'points'],
    phrase: ['lant*', '"ab 1"', '*'],
    phraseFields: ['*'],
    resource: ['order', 'identity', 'ticket.rma'],
    field: [
      'createdAt',
      'channelKey',
      'orderTotal',
      'orderId',
      'tags',
      'points',
      'invoiceAddress.name',
      'dynamic',
    ],
  };
}

async function feedValues(owner, url) {
  const plain = { edge: 'orders', node: { fields: ['tags'] } };
  const { cursor } = bodyOf(await owner.post('/resources/graph/changes', { query: plain }));
  const { query, ...values } = await graphValues(owner, '');
  bodyOf(await owner.put('/resources/webhooks/erp', { url, query: plain }));
  return {
    ...values,
    ...listed({ url, key: 'erp', waitSeconds: 0 }),
    query: [plain],
    cursor: [cursor, null],
  };
}

async function customerValues(owner) {
  const [id, email] = [newId(), `c${made}@example.com`];
  await owner.actor('order', id, [
    createOrder(null, setChannel('WEB'), { type: 'setInvoiceAddress', email }),
  ]);
  const {
    id: [identityId],
  } = await iamValues(owner, '');
  return {
    ...listed({ id, email, identityId, type: 'order', customerNumber: 'C1', preview: '' }),
    resource: [
      `graph/order/${id}`,
      `actors/order/${id}`,
      'graph/ticket.rma.part',
      'actors/sku/A/B',
      'registry/a/b',
      'audit',
      '*',
    ],
    permission: ['query', 'field:dynamic:points', 'field:points', 'erase', 'create:addTag', 'read', '*'],
  };
}

async function providerValues(owner, issuer) {
  const given = {
    name: 'Acme',
    issuer,
    clientId: 'ordna',
    clientSecret: 'secret',
    allowedDomains: ['example.com'],
  };
  const { etag } = bodyOf(await owner.put('/resources/iam/providers/acme', given));
  return listed({
    ...given,
    etag,
    key: 'acme',
    'if-match': etag,
    scopes: ['groups'],
    roles: [],
    claim: 'groups',
    orderBy: 'name',
    after: 'acme',
    before: 'acme',
  });
}

async function iamValues(owner, path) {
  const [principal, client] = [newId(), newId()];
  const [role, email] = [`store:r${made}`, `p${made}@example.com`];
  const acl = ['channelKey@graph/order:query'];
  const put = async (at, body) => bodyOf(await owner.put(`/resources/iam/${at}`, body));
  await put(`roles/${role}`, { acl });
  await put(`clients/${client}`, {
    name: 'App',
    redirectUris: [REDIRECT],
    grantTypes: ['authorization_code', 'client_credentials'],
  });
  const { etag } = await put(`principals/${principal}`, { name: 'Ann', email, roles: [role] });
  return {
    ...listed({
      key: role,
      role,
      roles: [role],
      acl,
      email,
      to: email,
      phone: `+46 70 ${made}`,
      etag,
      'if-match': etag,
      scope: 'graph',
      category: 'news',
      subject: 'Hello',
      bodyText: 'Hello',
      expiresAt: '2099-01-01T00:00:00Z',
      orderBy: 'name desc',
      after: principal,
      before: principal,
    }),
    ...listed({
      client_id: client,
      response_type: 'code',
      redirect_uri: REDIRECT,
      redirectUris: [REDIRECT],
      code_challenge: 'c'.repeat(43),
      code_challenge_method: 'S256',
    }),
    id: [path.includes('/clients') ? client : principal],
  };
}

export const listed = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, [value]]));
