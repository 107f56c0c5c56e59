import { ROUTES } from '#contracts';
import { bodyOf, startOrdna } from '#testing';
import { randomUUID } from 'node:crypto';
import { registeredRoutes } from './gateway-routes.js';
import { createClient, createRole, outcomeOf, signIn, withTemporaryPassword } from './iam-api.js';

/** What needs no token. A route that is missing here must refuse strangers, so opening one is a decision. */
const PUBLIC = [
  /^POST \/auth\/(login|refresh|password\/(forgot|reset))$/,
  /^GET \/auth\/providers/,
  /^(GET|POST) \/oauth\/(?!userinfo)/,
  /^GET \/\.well-known\//,
  /^GET \/(health\/(live|ready)|metrics|openapi\.json|docs(\/[\w.-]+)?)$/,
  // A browser's preflight carries no token.
  /^OPTIONS \*$/,
  // The console's pages and files.
  /^GET \/(|overview|import|query|operations|access(\/:list)?|account|reset-password|graphql|console\/assets\/.*)$/,
];

/** These concern only the caller itself. */
const SELF_SERVICE = [
  'GET /resources/me',
  'GET /resources/me/permissions',
  'POST /resources/me/tokens',
  'POST /resources/me/password',
  'POST /auth/logout',
  'POST /resources/me/second-factor',
  'POST /resources/me/second-factor/confirm',
  'POST /resources/me/second-factor/recovery-codes',
  'DELETE /resources/me/second-factor',
  'GET /oauth/userinfo',
  'POST /oauth/userinfo',
];

/** What a caller with no grants gets where it is not refused. */
const EMPTY_ANSWERS = {
  'GET /resources/graph': { sets: {}, nodes: {} },
  'GET /resources/graph/meta': { sets: {}, nodes: {} },
  'GET /resources/registry': [],
  'GET /resources/signals': { signals: [] },
  'GET /resources/webhooks': { webhooks: [] },
  'POST /graphql': { errors: [expect.anything()] },
  'POST /resources/actors/:type': { results: [{ status: 403 }] },
};

const CREATE = [{ type: 'create', body: { currencyCode: 'SEK', taxIncluded: true } }];

/** Valid bodies, so that a refusal is for lack of rights. Other routes get an empty object. */
const BODIES = {
  'POST /resources/graph': [{ edge: 'orders', count: true }],
  'POST /resources/graph/query': { resource: 'order' },
  'POST /resources/graph/changes': { query: { edge: 'orders' } },
  'PUT /resources/webhooks/:key': { url: 'http://127.0.0.1:1/', query: { edge: 'orders' } },
  'POST /graphql': { query: '{ orders { totalCount } }' },
  'POST /resources/actors/:type/:id': [{ type: 'getCheckpoints' }],
  'POST /resources/actors/:type': [{ messages: CREATE }],
  'PUT /resources/signals/*': { severity: 'information', code: 'A', messageTemplate: 'B' },
  'PUT /resources/iam/principals/:id/roles': { roles: [] },
  'PUT /resources/iam/principals/:id/acl': { acl: [] },
  'PUT /resources/iam/providers/:key': {
    name: 'A',
    issuer: 'http://127.0.0.1:1',
    clientId: 'a',
    allowedDomains: ['example.com'],
  },
  'POST /resources/iam/explain': { identityId: randomUUID(), resource: 'graph', permission: 'query' },
  'POST /resources/erasure/search': { email: 'a@example.com' },
  'POST /resources/erasure/mail': { email: 'a@example.com' },
  'POST /resources/sendings': { to: 'a@example.com', category: 'test', subject: 'Hello' },
};

const nameOf = ({ method, path }) => `${method} ${path}`;
const isPublic = (name) => PUBLIC.some((pattern) => pattern.test(name.replace(/^HEAD/, 'GET')));

let ordna, ids, registered;
beforeAll(async () => {
  ordna = await startOrdna({ env: { ORDNA_WEBHOOK_ALLOW: '127.0.0.1' } });
  const { owner } = ordna;
  const target = await ordna.userWith([]);
  ids = {
    principals: target.id,
    clients: (await createClient(owner)).id,
    order: (await owner.actor('order', 'new', CREATE)).paths[0].split('/').at(-1),
    key: (await createRole(owner, [])).key,
    sessionId: (await target.get('/resources/me')).body.sessionId,
  };
  bodyOf(await owner.put('/resources/registry/shop/secret', { value: 1 }));
  bodyOf(await owner.put('/resources/signals/shop/secret', BODIES['PUT /resources/signals/*']));
  bodyOf(
    await owner.put('/resources/webhooks/secret', { url: `${ordna.url}/nowhere`, query: { edge: 'skus' } }),
  );
  bodyOf(await owner.put('/resources/iam/providers/secret', BODIES['PUT /resources/iam/providers/:key']));
  registered = await registeredRoutes(ordna.environment);
});
afterAll(() => ordna?.stop());

/** Aims at things that exist, so that a 404 cannot pass for a refusal. */
function call(client, name, headers) {
  const [method, pattern] = name.split(' ');
  const path = pattern
    .replace(/:(type|node)/, 'order')
    .replace(/(\w+)\/:id/, (_, kind) => `${kind}/${ids[kind]}`)
    .replace(/(webhooks|providers)\/:key/, '$1/secret')
    .replace(/:(key|sessionId|jobId)/, (_, parameter) => ids[parameter] ?? randomUUID())
    .replace('*', 'shop/secret');
  return client.request(method, path, /^(GET|HEAD)/.test(method) ? undefined : (BODIES[name] ?? {}), headers);
}

async function failures(names, isRight, attempt) {
  const found = [];
  for (const name of names) {
    const answer = await attempt(name);
    if (!isRight(answer)) found.push(`${name}: ${answer.status} ${answer.text.slice(0, 200)}`);
  }
  return found;
}

test('every route that the gateway has refuses a missing or unknown token, unless it is meant to be public', async () => {
  expect(registered).toEqual(expect.arrayContaining(ROUTES.map(nameOf)));
  const guarded = registered.filter((name) => !isPublic(name));
  for (const [token, accept] of [
    [undefined, '*/*'],
    ['ordna_api_unknown', '*/*'],
    [undefined, 'text/event-stream'],
  ]) {
    const attempt = (name) => call(ordna.client(token), name, { accept });
    expect(await failures(guarded, ({ status }) => status === 401, attempt)).toEqual([]);
  }
});

describe('the routes that need a session', () => {
  const guarded = ROUTES.map(nameOf).filter((name) => !isPublic(name));

  test('refuse a caller with no grants, or show it nothing, and change nothing', async () => {
    const user = await ordna.userWith([]);
    const countCommits = () => ordna.database.query('select count(*) from event_commits');
    const before = await countCommits();
    const refusing = guarded.filter((name) => !SELF_SERVICE.includes(name) && !EMPTY_ANSWERS[name]);
    const isRefusal = (answer) => outcomeOf(answer) === '403 FORBIDDEN';
    expect(await failures(refusing, isRefusal, (name) => call(user, name))).toEqual([]);
    for (const [name, empty] of Object.entries(EMPTY_ANSWERS)) {
      const answer = await call(user, name);
      expect(answer.text).not.toMatch(/secret|orderNumber|"totalCount":/);
      if (!isRefusal(answer)) expect({ [name]: answer.body }).toMatchObject({ [name]: empty });
    }
    expect(await countCommits()).toEqual(before);
  });

  test('refuse an owner who has not yet replaced a temporary password', async () => {
    const session = await signIn(ordna, await withTemporaryPassword(ordna, { roles: ['system:owner'] }));
    const others = guarded.filter(
      (name) => !/\/me\/password|\/logout|^POST \S+\/second-factor(\/confirm)?$/.test(name),
    );
    const isRefusal = (answer) => outcomeOf(answer) === '403 PASSWORD_CHANGE_REQUIRED';
    expect(await failures(others, isRefusal, (name) => call(session, name))).toEqual([]);
  });
});
