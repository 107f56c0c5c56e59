import { bodyOf, createOrder, rewind } from '#testing';
import { randomUUID } from 'node:crypto';
import * as oidc from 'openid-client';
import { historyOf, idOf } from '../writing/reading.js';
import { Browser } from './browser.js';
import {
  CLIENTS,
  createClient,
  createPrincipal,
  createRole,
  login,
  pathOf,
  PRINCIPALS,
  ROLES,
  unique,
} from './iam-api.js';
import { begin, CALLBACK, discover } from './oauth/flows.js';
import { codeOf, enrol, FACTOR, freshCode, resetLink, resetToken } from './second-factors.js';

/** The routes that change neither rights nor configuration, apart from those with GET. */
export const NOT_AUDITED = {
  'POST /resources/graph/:node/search/verify': 'It only reads',
  'POST /graphql': 'It only reads',
  'POST /resources/iam/explain': 'It only reads',
  'POST /oauth/userinfo': 'It only reads',
  'POST /oauth/introspect': 'It only reads',
  'POST /oauth/authorize': 'It only leads to the sign-in page',
  'POST /auth/refresh': 'It prolongs a session that is recorded',
  'POST /resources/me/second-factor': 'Nothing changes until it is confirmed',
  'POST /resources/graph/:node/search/update': 'It rebuilds what follows from the data',
  'DELETE /resources/graph/:node/search/update': 'It ends such a rebuild',
  'POST /resources/replay': 'It rebuilds what follows from the data',
  'PUT /resources/signals/*': 'A signal is a passing report',
  'DELETE /resources/signals/*': 'A signal is a passing report',
  'POST /resources/sendings': 'The sending is its own record',
  'POST /resources/webhooks/:key/test': 'It delivers no data',
};

export const NEW_PASSWORD = 'Quiet-Otter-71';
export const CUSTOMER = { name: 'Zelda Quixwood', email: 'zelda.quixwood@example.com' };
export const HIDDEN = 'hidden-value';

const onPrincipal =
  (method, suffix, action, body?, prepare?) =>
  async ({ owner }) => {
    const { path } = await createPrincipal(owner);
    await prepare?.(owner, path);
    return [action, () => owner.request(method, path + suffix, body)];
  };
const onClient =
  (method, suffix, action, prepare?) =>
  async ({ owner }) => {
    const { path } = await createClient(owner);
    await prepare?.(owner, path);
    return [action, () => owner.request(method, path + suffix)];
  };
const suspend = (owner, path) => owner.post(`${path}/suspend`);
const newOrder = async (owner) =>
  idOf(await owner.actor('order', 'new', [createOrder(null, { type: 'setInvoiceAddress', ...CUSTOMER })]));
const onKey = (method, root, action, bodyOfPut) => async (ordna) => {
  const [path, body] = [`/resources/${root}/${unique()}`, bodyOfPut(ordna)];
  if (method === 'DELETE') bodyOf(await ordna.owner.put(path, body));
  return [action, () => ordna.owner.request(method, path, method === 'DELETE' ? undefined : body)];
};
const value = () => ({ key: HIDDEN });
const webhook = ({ url }) => ({
  url: `${url}/${HIDDEN}?${HIDDEN}`,
  query: { edge: 'skus', filter: `name == '${CUSTOMER.name}'` },
});
const provider = ({ company }) => ({ ...company.definition, clientSecret: HIDDEN });
const ADDRESSES = {
  edge: 'orders',
  filter: `invoiceAddress.name == '${CUSTOMER.name}'`,
  node: { fields: ['invoiceAddress'] },
};

async function machineOf({ owner, url }) {
  const { id, path } = await createClient(owner);
  return discover(id, oidc.ClientSecretBasic(bodyOf(await owner.post(`${path}/secret`)).secret), url);
}

/** For each route, it prepares a change, and gives the action that must be recorded and the call that makes it. */
export const AUDITED = {
  'PUT /resources/iam/principals/:id': ({ owner }) => [
    'principal.create',
    () =>
      owner.put(`${PRINCIPALS}/${randomUUID()}`, {
        name: HIDDEN,
        accessAttributes: { customerNumber: [HIDDEN] },
      }),
  ],
  'PATCH /resources/iam/principals/:id': onPrincipal('PATCH', '', 'principal.update', {
    name: HIDDEN,
    etag: '*',
  }),
  'PUT /resources/iam/principals/:id/roles': onPrincipal('PUT', '/roles', 'principal.update', {
    roles: ['system:portal:full'],
  }),
  'PUT /resources/iam/principals/:id/acl': onPrincipal('PUT', '/acl', 'principal.update', { acl: ['graph'] }),
  'POST /resources/iam/principals/:id/suspend': onPrincipal('POST', '/suspend', 'principal.suspend'),
  'POST /resources/iam/principals/:id/reactivate': onPrincipal(
    'POST',
    '/reactivate',
    'principal.reactivate',
    undefined,
    suspend,
  ),
  'POST /resources/iam/principals/:id/password/reset': onPrincipal(
    'POST',
    '/password/reset',
    'password.reset',
  ),
  'DELETE /resources/iam/principals/:id/second-factor': onPrincipal(
    'DELETE',
    '/second-factor',
    'secondFactor.reset',
  ),
  'DELETE /resources/iam/principals/:id/providers': onPrincipal('DELETE', '/providers', 'principal.unlink'),
  'DELETE /resources/iam/principals/:id': onPrincipal('DELETE', '', 'principal.delete'),
  async 'DELETE /resources/iam/principals/:id/sessions/:sessionId'(ordna) {
    const user = await ordna.userWith([]);
    const { sessionId } = bodyOf(await user.get('/resources/me'));
    return ['session.end', () => ordna.owner.delete(`${pathOf(user)}/sessions/${sessionId}`)];
  },

  'PUT /resources/iam/clients/:id': ({ owner }) => [
    'client.create',
    () => owner.put(`${CLIENTS}/${randomUUID()}`, {}),
  ],
  'POST /resources/iam/clients/:id/secret': onClient('POST', '/secret', 'secret.renew'),
  'POST /resources/iam/clients/:id/suspend': onClient('POST', '/suspend', 'client.suspend'),
  'POST /resources/iam/clients/:id/reactivate': onClient('POST', '/reactivate', 'client.reactivate', suspend),
  'DELETE /resources/iam/clients/:id': onClient('DELETE', '', 'client.delete'),

  'PUT /resources/iam/roles/:key': ({ owner }) => [
    'role.create',
    () => owner.put(`${ROLES}/${unique('a:')}`, {}),
  ],
  async 'DELETE /resources/iam/roles/:key'({ owner }) {
    const { path } = await createRole(owner, []);
    return ['role.delete', () => owner.delete(path)];
  },
  'PUT /resources/iam/providers/:key': onKey('PUT', 'iam/providers', 'provider.create', provider),
  'DELETE /resources/iam/providers/:key': onKey('DELETE', 'iam/providers', 'provider.delete', provider),
  'PUT /resources/registry/*': onKey('PUT', 'registry', 'registry.set', value),
  'POST /resources/registry/*': onKey('POST', 'registry', 'registry.set', value),
  'DELETE /resources/registry/*': onKey('DELETE', 'registry', 'registry.delete', value),
  'PUT /resources/webhooks/:key': onKey('PUT', 'webhooks', 'webhook.save', webhook),
  'DELETE /resources/webhooks/:key': onKey('DELETE', 'webhooks', 'webhook.delete', webhook),

  async 'POST /auth/login'(ordna) {
    const user = await ordna.userWith([]);
    return ['signIn', () => login(ordna, user)];
  },
  async 'POST /auth/logout'(ordna) {
    const user = await ordna.userWith([]);
    return ['session.end', () => user.post('/auth/logout')];
  },
  'POST /resources/me/tokens': ({ owner }) => [
    'token.create',
    () => owner.post('/resources/me/tokens', { description: HIDDEN }),
  ],
  async 'POST /resources/me/password'(ordna) {
    const user = await ordna.userWith([]);
    return [
      'password.change',
      () =>
        user.post('/resources/me/password', { currentPassword: user.password, newPassword: NEW_PASSWORD }),
    ];
  },
  async 'POST /auth/password/forgot'(ordna) {
    const { email } = await ordna.userWith([]);
    return [
      'password.forgot',
      () =>
        ordna
          .client()
          .post('/auth/password/forgot', { email })
          .then(() => resetLink(ordna, email)),
    ];
  },
  async 'POST /auth/password/reset'(ordna) {
    const token = await resetToken(ordna, await ordna.userWith([]));
    return [
      'password.recover',
      () => ordna.client().post('/auth/password/reset', { token, newPassword: NEW_PASSWORD }),
    ];
  },
  async 'POST /resources/me/second-factor/confirm'(ordna) {
    const user = await ordna.userWith([]);
    const { secret } = bodyOf(await user.post(FACTOR, { password: user.password }));
    return ['secondFactor.add', () => user.post(`${FACTOR}/confirm`, { code: codeOf(secret) })];
  },
  async 'POST /resources/me/second-factor/recovery-codes'(ordna) {
    const user = await enrol(await ordna.userWith([]));
    return [
      'secondFactor.renewCodes',
      async () =>
        user.post(`${FACTOR}/recovery-codes`, {
          password: user.password,
          code: await freshCode(ordna, user),
        }),
    ];
  },
  async 'DELETE /resources/me/second-factor'(ordna) {
    const user = await enrol(await ordna.userWith([]));
    return [
      'secondFactor.remove',
      async () => user.delete(FACTOR, { password: user.password, code: await freshCode(ordna, user) }),
    ];
  },

  async 'POST /oauth/sign-in/:uid'(ordna) {
    const { id } = await createClient(ordna.owner, { redirectUris: [CALLBACK] });
    const [flow, user] = [await begin(await discover(id, oidc.None(), ordna.url)), await ordna.userWith([])];
    return ['signIn', () => flow.signIn(user)];
  },
  async 'POST /oauth/token'(ordna) {
    const config = await machineOf(ordna);
    return ['signIn', () => oidc.clientCredentialsGrant(config)];
  },
  async 'POST /oauth/revoke'(ordna) {
    const config = await machineOf(ordna);
    const { access_token: token } = await oidc.clientCredentialsGrant(config);
    return ['session.end', () => oidc.tokenRevocation(config, token)];
  },
  async 'GET /auth/providers/:key/callback'({ owner, company, url }) {
    bodyOf(await owner.put('/resources/iam/providers/acme', company.definition));
    const [browser, there] = [new Browser(), new Browser()];
    const { leftFor } = await browser.open(`${url}/auth/providers/acme/start`);
    const back = await there.submit(await there.open(leftFor), { account: company.hire().sub });
    return [['principal.create', 'principal.link', 'signIn'], () => browser.open(back.leftFor)];
  },

  async 'POST /resources/actors/:type/:id'({ owner }) {
    const id = await newOrder(owner);
    const messages = [
      rewind((await historyOf(owner, 'order', id))[0]),
      { type: 'erase' },
      { type: 'delete' },
    ];
    return [['order.rewind', 'order.erase', 'order.delete'], () => owner.actor('order', id, messages)];
  },
  async 'POST /resources/actors/:type'({ owner }) {
    const remove = { type: 'delete' };
    const entries = [
      { id: await newOrder(owner), messages: [remove] },
      { id: await newOrder(owner), messages: [remove, remove] },
    ];
    return ['order.delete', () => owner.post('/resources/actors/order', entries)];
  },
  'POST /resources/erasure/search': ({ owner }) => [
    'erasure.search',
    () => owner.post('/resources/erasure/search', { email: CUSTOMER.email }),
  ],
  async 'GET /resources/erasure/:type/:id'({ owner }) {
    const id = await newOrder(owner);
    return ['export', () => owner.get(`/resources/erasure/order/${id}`)];
  },
  async 'POST /resources/erasure/mail'({ owner }) {
    bodyOf(
      await owner.post('/resources/sendings', { to: CUSTOMER.email, category: 'news', subject: 'Hello' }),
    );
    return ['mail.erase', () => owner.post('/resources/erasure/mail', { email: CUSTOMER.email })];
  },

  'POST /resources/graph': ({ owner }) => [
    'export',
    () => owner.post('/resources/graph?format=csv', [ADDRESSES]),
  ],
  'GET /resources/graph': ({ owner }) => [
    'export',
    () => owner.get(`/resources/graph?format=csv&query=${encodeURIComponent(JSON.stringify([ADDRESSES]))}`),
  ],
  'POST /resources/graph/query': ({ owner }) => [
    'export',
    () => owner.post('/resources/graph/query', { resource: 'order' }, { accept: 'text/csv' }),
  ],
  'POST /resources/graph/changes': ({ owner }) => [
    'export',
    () => owner.post('/resources/graph/changes', { query: ADDRESSES }),
  ],
};
