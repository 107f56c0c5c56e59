import { addTag, apply, bodyOf, createOrder, setChannel } from '#testing';
import { apiToken, CLIENTS, login, PRINCIPALS, ROLES } from '../iam/iam-api.js';
import { FACTOR } from '../iam/second-factors.js';
import { SIGNAL } from './hidden-world.js';
import { linkPayment, relate, unlinkPayment } from './shop.js';

/** The routes whose whole purpose is to tell of data that the caller need not be able to read. */
export const MUST_DIFFER = {
  'GET /resources/graph/:node/search/jobs': 'Their progress counts every node of the index',
  'GET /resources/graph/:node/search/jobs/:jobId': 'Its progress counts every node of the index',
  'POST /resources/replay': 'It works on the whole store, and its signal counts all streams',
};

const HISTORY = { type: 'getCheckpoints' };
const NO_ID = '00000000-0000-4000-8000-000000000000';

const each = (client, method, requests) =>
  requests.map(
    ([path, body]) =>
      () =>
        client.request(method, path, body),
  );
const get =
  (...paths) =>
  ({ user }) =>
    each(
      user,
      'GET',
      paths.map((path) => [path]),
    );

/** Makes a probe that sends one request to each of the paths. */
const onEach =
  (pathsOf) =>
  (method, suffix = '', body?) =>
  (world) =>
    each(
      world.user,
      method,
      pathsOf(world).map((path) => [path + suffix, body]),
    );

// In each, the first is the caller's to work with, and the second comes to exist behind their back.
const principals = onEach(({ principalId, later }) =>
  [principalId, later.principal].map((id) => `${PRINCIPALS}/${id}`),
);
const clients = onEach(({ clientId, later }) => [clientId, later.client].map((id) => `${CLIENTS}/${id}`));
const keysUnder = (root) =>
  onEach(({ later, isManager }) =>
    ['shop/open/a', ...(isManager ? [] : [later.key])].map((key) => `/resources/${root}/${key}`),
  );
const [registry, signals] = [keysUnder('registry'), keysUnder('signals')];
const role = onEach(() => [`${ROLES}/shop:probe`]);
const provider = onEach(() => ['/resources/iam/providers/probe']);
const webhook = onEach(() => ['/resources/webhooks/probe']);
const indexes = onEach(() => ['sku', 'order'].map((node) => `/resources/graph/${node}/search`));

function navigations({ order }) {
  const counted = (edge, rest = {}) => ({ edge, count: true, ...rest });
  const own = (...navigate) =>
    counted('orders', { filter: `orderNumber == '${order.number}'`, node: { navigate } });
  const gift = { edge: 'gift', node: { fields: ['name'] } };
  const grouped = (edge, a, rest = {}) => ({ edge, limit: 0, aggregates: { a }, ...rest });
  return [
    ...['orderNumber', 'customerNumber', 'invoiceAddress.name', 'tags', 'orderState', 'gift.name'].map(
      (field) => grouped('orders', { by: [field], distinct: [field] }),
    ),
    grouped('orders', {}, { phrase: 'secret*', phraseFields: '*' }),
    grouped('orderLines', { by: ['order.customerNumber'], max: ['description'] }),
    grouped('payments', { sum: ['chargedBalance'] }),
    own(grouped('payments', {})),
    counted('skus', { node: { navigate: [grouped('orderLines', {})] } }),
    ...['deliveries', 'orderLines', 'payments', 'tickets'].map((edge) => counted(edge)),
    ...['orderNumber', 'invoiceAddress', 'dynamic', 'tags'].map((field) =>
      counted('orders', { node: { fields: [field] } }),
    ),
    own(counted('payments')),
    own(gift),
    own({ ...gift, require: true }),
    counted('orders', { filter: "gift.name == 'Mug'" }),
    counted('orders', { orderBy: 'customerNumber', node: { fields: ['orderNumber'] } }),
    counted('orders', { phrase: 'secret*', phraseFields: '*' }),
    counted('skus', { node: { navigate: [counted('orderLines')] } }),
    counted('payments', { node: { navigate: [counted('orders')] } }),
    counted('repairs', { node: { navigate: [counted('orders'), counted('lines')] } }),
  ];
}

function actorRequests({ order, other, payment, linkedElsewhere, ticket, later }) {
  const targets = [payment, linkedElsewhere, later.payment];
  return [
    ...[order.id, other.id, later.number].map((id) => ['order', id, [HISTORY]]),
    ['order', order.id, [apply(addTag('probe')), HISTORY]],
    [
      'order',
      order.id,
      [apply({ type: 'setOrderState', orderState: 'cancelled' }, { type: 'createDelivery' })],
    ],
    ['order', other.number, [apply(setChannel('NYC'))]],
    ['order', NO_ID, [createOrder(`${order.number}-2`, setChannel('NYC'))]],
    ...targets.map((id) => ['order', order.id, [apply(linkPayment(id))]]),
    ...targets.map((id) => ['order', order.id, [apply(unlinkPayment(id)), HISTORY]]),
    ...[payment, later.payment].map((id) => ['payment', id, [HISTORY]]),
    ['payment', payment, [{ type: 'refund', body: { amount: 100 } }]],
    ['ticket', ticket, [HISTORY]],
    ['ticket', ticket, [apply(relate('orders', other.id))]],
    ['ticket', ticket, [apply(relate('lines', other.orderLineId))]],
  ].map(([type, id, messages]) => ({ type, id, messages }));
}

const refused = (probe) => Object.assign(probe, { isRefused: true });
const posts =
  (path, ...bodies) =>
  ({ user }) =>
    each(
      user,
      'POST',
      bodies.map((body) => [path, body]),
    );
const form =
  (path, fields) =>
  ({ ordna }) => [
    () =>
      ordna.client().post(path, new URLSearchParams(fields).toString(), {
        'content-type': 'application/x-www-form-urlencoded',
      }),
  ];

/**
 * For each route, the requests to make. They run in this order, twice for one world, and so must leave it as they
 * found it. Unless it is marked as refused, a probe must succeed under some grants.
 */
export const PROBES = {
  'POST /resources/graph': (world) =>
    each(world.user, 'POST', [
      ...navigations(world).map((navigation) => ['/resources/graph', [navigation]]),
      ['/resources/graph?format=csv', [{ edge: 'orders', node: { fields: ['orderNumber'] } }]],
    ]),
  'GET /resources/graph': get('/resources/graph'),
  'GET /resources/graph/meta': get('/resources/graph/meta'),
  'POST /resources/graph/query': ({ user }) =>
    each(
      user,
      'POST',
      ['order', 'delivery', 'orderLine', 'payment', 'ticket'].map((resource) => [
        '/resources/graph/query',
        { resource },
      ]),
    ),
  'POST /graphql': ({ user }) =>
    each(
      user,
      'POST',
      [
        '{ orders { totalCount nodes { orderNumber } } }',
        '{ orders { nodes { gift { name } } } }',
        '{ orders(aggregates: {a: {by: ["orderNumber"]}}) { aggregates } }',
      ].map((query) => ['/graphql', { query }]),
    ),

  'GET /graphql': get(`/graphql?query=${encodeURIComponent('{ orders { edges { node { id } } } }')}`),
  'POST /resources/graph/changes': (world) =>
    each(
      world.user,
      'POST',
      navigations(world).map(({ count, ...query }) => ['/resources/graph/changes', { query }]),
    ),

  'PUT /resources/webhooks/:key': refused((world) =>
    webhook('PUT', '', { url: world.ordna.url, query: { edge: 'orders' } })(world),
  ),
  'POST /resources/webhooks/:key/test': refused(webhook('POST', '/test')),
  'GET /resources/webhooks': get('/resources/webhooks'),
  'GET /resources/webhooks/:key': refused(webhook('GET')),
  'DELETE /resources/webhooks/:key': refused(webhook('DELETE')),

  'POST /resources/graph/:node/search/verify': indexes('POST', '/verify', {}),
  'POST /resources/graph/:node/search/update': indexes('POST', '/update', {}),
  'DELETE /resources/graph/:node/search/update': indexes('DELETE', '/update'),

  'POST /resources/actors/:type/:id': (world) =>
    each(
      world.user,
      'POST',
      actorRequests(world).map(({ type, id, messages }) => [
        `/resources/actors/${type}/${id}?preview`,
        messages,
      ]),
    ),
  'POST /resources/actors/:type': (world) =>
    each(
      world.user,
      'POST',
      [...Map.groupBy(actorRequests(world), ({ type }) => type)].map(([type, entries]) => [
        `/resources/actors/${type}?preview`,
        entries.map(({ id, messages }) => ({ id, messages })),
      ]),
    ),

  'POST /resources/erasure/search': refused((world) =>
    posts('/resources/erasure/search', { email: world.later.email })(world),
  ),
  'POST /resources/erasure/mail': refused((world) =>
    posts('/resources/erasure/mail?preview', { email: world.later.email })(world),
  ),
  'GET /resources/erasure/:type/:id': refused((world) =>
    get(`/resources/erasure/order/${world.other.id}`)(world),
  ),

  'PUT /resources/registry/*': registry('PUT', '', 1),
  'POST /resources/registry/*': registry('POST', '', 2),
  'GET /resources/registry': get('/resources/registry', '/resources/registry/shop?searchType=prefix'),
  'GET /resources/registry/*': registry('GET'),
  'DELETE /resources/registry/*': registry('DELETE'),

  'PUT /resources/signals/*': signals('PUT', '', SIGNAL),
  'GET /resources/signals': get('/resources/signals?prefix=shop'),
  'GET /resources/signals/*': signals('GET'),
  'DELETE /resources/signals/*': signals('DELETE'),

  'POST /resources/sendings': ({ user }) =>
    each(user, 'POST', [
      ['/resources/sendings', { to: 'a@example.com', category: 'test', subject: 'Hello' }],
    ]),

  'PUT /resources/iam/roles/:key': role('PUT', '', { acl: ['graph/sku:query'] }),
  'GET /resources/iam/roles': get(ROLES),
  'GET /resources/iam/roles/:key': role('GET'),
  'DELETE /resources/iam/roles/:key': role('DELETE'),

  'PUT /resources/iam/providers/:key': provider('PUT', '', {
    name: 'Probe',
    issuer: 'http://127.0.0.1:1',
    clientId: 'probe',
    allowedDomains: ['example.com'],
  }),
  'GET /resources/iam/providers': get('/resources/iam/providers'),
  'GET /resources/iam/providers/:key': provider('GET'),
  'DELETE /resources/iam/providers/:key': provider('DELETE'),
  'GET /auth/providers': get('/auth/providers'),
  'GET /auth/providers/:key/start': refused(get('/auth/providers/probe/start')),
  'GET /auth/providers/:key/callback': refused(get('/auth/providers/probe/callback?state=unknown')),

  'PUT /resources/iam/principals/:id': principals('PUT', '', { name: 'Probe' }),
  'PATCH /resources/iam/principals/:id': principals('PATCH', '', { name: 'Probed', etag: '*' }),
  'PUT /resources/iam/principals/:id/roles': principals('PUT', '/roles', { roles: [] }),
  'PUT /resources/iam/principals/:id/acl': principals('PUT', '/acl', { acl: ['graph/sku:query'] }),
  'POST /resources/iam/principals/:id/password/reset': principals('POST', '/password/reset'),
  'POST /resources/iam/principals/:id/suspend': principals('POST', '/suspend'),
  'POST /resources/iam/principals/:id/reactivate': principals('POST', '/reactivate'),
  'DELETE /resources/iam/principals/:id/second-factor': principals('DELETE', '/second-factor'),
  'DELETE /resources/iam/principals/:id/providers': principals('DELETE', '/providers'),
  'POST /resources/iam/explain': (world) => {
    const { principalId, order, other, later, linkedElsewhere } = world;
    const resources = [
      `graph/order/${order.id}`,
      `graph/order/${other.id}`,
      `actors/order/${later.number}`,
      `graph/payment/${linkedElsewhere}`,
      `graph/payment/${later.payment}`,
    ];
    const questions = [
      ...resources.map((resource) => [principalId, resource]),
      [later.principal, 'graph/order'],
    ];
    return posts(
      '/resources/iam/explain',
      ...questions.map(([identityId, resource]) => ({ identityId, resource, permission: 'query' })),
    )(world);
  },
  'GET /resources/iam/principals': get(PRINCIPALS, `${PRINCIPALS}?search=secret`),
  'GET /resources/iam/principals/:id': principals('GET'),
  'GET /resources/iam/principals/:id/sessions': principals('GET', '/sessions'),
  'DELETE /resources/iam/principals/:id/sessions/:sessionId': refused(
    principals('DELETE', `/sessions/${NO_ID}`),
  ),
  'DELETE /resources/iam/principals/:id': principals('DELETE'),

  'PUT /resources/iam/clients/:id': clients('PUT', '', { name: 'Probe' }),
  'POST /resources/iam/clients/:id/secret': clients('POST', '/secret'),
  'POST /resources/iam/clients/:id/suspend': clients('POST', '/suspend'),
  'POST /resources/iam/clients/:id/reactivate': clients('POST', '/reactivate'),
  'GET /resources/iam/clients': get(CLIENTS, `${CLIENTS}?search=secret`),
  'GET /resources/iam/clients/:id': clients('GET'),
  'DELETE /resources/iam/clients/:id': clients('DELETE'),

  'GET /resources/me': get('/resources/me'),
  'GET /resources/me/permissions': get('/resources/me/permissions'),
  'POST /resources/me/tokens': ({ user }) =>
    each(user, 'POST', [['/resources/me/tokens', { description: 'Probe' }]]),
  'POST /resources/me/password': refused(({ user }) =>
    each(user, 'POST', [
      ['/resources/me/password', { currentPassword: user.password, newPassword: 'short' }],
    ]),
  ),
  'POST /resources/me/second-factor': ({ user }) => posts(FACTOR, { password: user.password })({ user }),
  'POST /resources/me/second-factor/confirm': refused(posts(`${FACTOR}/confirm`, {})),
  'POST /resources/me/second-factor/recovery-codes': refused(({ user }) =>
    posts(`${FACTOR}/recovery-codes`, { password: user.password, code: '0' })({ user }),
  ),
  'DELETE /resources/me/second-factor': refused(({ user }) =>
    each(user, 'DELETE', [[FACTOR, { password: user.password, code: '0' }]]),
  ),
  'POST /auth/password/forgot': (world) =>
    posts('/auth/password/forgot', { email: world.later.email })(world),
  'POST /auth/password/reset': refused(
    posts('/auth/password/reset', { token: 'unknown', newPassword: 'a guess' }),
  ),
  'POST /auth/login': ({ ordna, user, later }) => [
    () => login(ordna, user),
    () => login(ordna, { email: later.email, password: 'a guess' }),
  ],
  'POST /auth/refresh': ({ ordna, user }) => [
    async () =>
      ordna.client().post('/auth/refresh', { refreshToken: bodyOf(await login(ordna, user)).refreshToken }),
  ],
  'POST /auth/logout': ({ ordna, user }) => [async () => (await apiToken(ordna, user)).post('/auth/logout')],

  'GET /.well-known/openid-configuration': get('/.well-known/openid-configuration'),
  'GET /.well-known/oauth-authorization-server': get('/.well-known/oauth-authorization-server'),
  'GET /oauth/jwks': get('/oauth/jwks'),
  'GET /oauth/authorize': refused((world) =>
    get(`/oauth/authorize?response_type=code&client_id=${world.later.principal}`)(world),
  ),
  'POST /oauth/authorize': refused((world) =>
    form('/oauth/authorize', { response_type: 'code', client_id: world.later.principal })(world),
  ),
  'GET /oauth/userinfo': get('/oauth/userinfo'),
  'POST /oauth/userinfo': posts('/oauth/userinfo', undefined),
  'POST /oauth/introspect': refused((world) =>
    form('/oauth/introspect', { token: 'unknown', client_id: world.later.client, client_secret: 'a guess' })(
      world,
    ),
  ),
  'GET /oauth/authorize/:uid': refused(get('/oauth/authorize/unknown')),
  'GET /oauth/sign-in/:uid': refused(get('/oauth/sign-in/unknown')),
  'POST /oauth/sign-in/:uid': refused((world) =>
    form('/oauth/sign-in/unknown', { email: world.later.email, password: 'a guess' })(world),
  ),
  'POST /oauth/token': refused((world) =>
    form('/oauth/token', {
      grant_type: 'client_credentials',
      client_id: world.later.client,
      client_secret: 'a guess',
    })(world),
  ),
  'POST /oauth/revoke': refused((world) =>
    form('/oauth/revoke', { token: 'unknown', client_id: world.later.client, client_secret: 'a guess' })(
      world,
    ),
  ),
};
