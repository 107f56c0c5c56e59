import { bodyOf, startOrdna, waitFor } from '#testing';
import * as oidc from 'openid-client';
import { waitForSignal } from '../writing/reading.js';
import { Browser } from './browser.js';
import { CLIENT_SECRET, newKey, startCompanyProvider } from './company-provider.js';
import {
  createClient,
  createPrincipal,
  createRole,
  login,
  outcomeOf,
  pathOf,
  PRINCIPALS,
  statusOfMe,
  tablesHolding,
} from './iam-api.js';
import { begin, CALLBACK, discover } from './oauth/flows.js';

const PROVIDERS = '/resources/iam/providers';
const PATH = `${PROVIDERS}/acme`;

let ordna, owner, company, definition;
beforeAll(async () => {
  ordna = await startOrdna();
  ({ owner } = ordna);
  company = await startCompanyProvider([`${ordna.url}/auth/providers/acme/callback`]);
  await createRole(owner, ['channelKey@graph'], 'shop:agent');
  await createRole(owner, ['signals:read'], 'shop:staff');
  await createRole(owner, ['registry:read'], 'shop:by-hand');
  const mappings = [{ claim: 'groups', value: 'support', roles: ['shop:agent'] }, { roles: ['shop:staff'] }];
  definition = { ...company.definition, mappings, attributeClaims: { channelKey: 'channels' } };
});
beforeEach(async () => {
  company.forge = undefined;
  bodyOf(await owner.put(PATH, definition));
});
afterAll(() => Promise.all([ordna?.stop(), company?.stop()]));

/** From Ordna's redirect through the provider's login, up to the address that leads back. */
async function throughCompany(departure, { sub }) {
  const there = new Browser();
  return (await there.submit(await there.open(departure.leftFor), { account: sub })).leftFor;
}

/** Gives the page that the browser ends on, and a client if it was signed in. */
async function signIn(person) {
  const browser = new Browser();
  const back = await throughCompany(
    await browser.open(`${ordna.url}/auth/providers/acme/start?state=mine`),
    person,
  );
  const page = await browser.open(back);
  const brought = new URLSearchParams(new URL(page.url).hash.slice(1));
  if (!brought.has('refreshToken')) return { page };
  expect(brought.get('state')).toBe('mine');
  const session = bodyOf(
    await ordna.client().post('/auth/refresh', { refreshToken: brought.get('refreshToken') }),
  );
  const client = Object.assign(ordna.client(session.accessToken), session);
  return { page, client, me: bodyOf(await client.get('/resources/me')) };
}

async function expectRefusal(person, words) {
  const counts =
    'select (select count(*) from sessions) as sessions, (select count(*) from provider_accounts) as accounts, max(position) from event_commits';
  const before = await ordna.database.query(counts);
  const { page, client } = await signIn(person);
  expect([page.status, client, page.text]).toEqual([403, undefined, expect.stringContaining(words)]);
  expect(await ordna.database.query(counts)).toEqual(before);
}

test('roles and attributes follow the claims at each sign-in, and what was given by hand stays', async () => {
  const ann = company.hire({ groups: ['support'], channels: ['SE', 'NO'] });
  const first = await signIn(ann);
  expect(first.me).toMatchObject({
    name: 'Ann Lee',
    email: ann.email,
    roles: ['shop:agent', 'shop:staff'],
    accessAttributes: { channelKey: ['SE', 'NO'] },
    passwordLogin: false,
    linkedIssuers: [company.issuer],
  });
  bodyOf(await owner.put(`${pathOf(first.me)}/roles`, { roles: [...first.me.roles, 'shop:by-hand'] }));

  Object.assign(ann, { groups: undefined, channels: undefined, email: `new.${ann.email}` });
  const { me } = await signIn(ann);
  expect(me).toMatchObject({
    id: first.me.id,
    email: ann.email,
    roles: ['shop:staff', 'shop:by-hand'],
    accessAttributes: { channelKey: [] },
  });
  expect(outcomeOf(await first.client.post('/resources/graph', [{ edge: 'orders' }]))).toBe('403 FORBIDDEN');
});

describe('an ID token', () => {
  test('that is only signed anew is accepted, so the forgeries below fail by their one fault', async () => {
    company.forge = {};
    expect((await signIn(company.hire())).me.roles).toEqual(['shop:staff']);
  });

  test.each([
    ['issuer', { iss: 'http://127.0.0.1:1' }],
    ['audience', { aud: 'another-app' }],
    ['nonce', { nonce: 'replayed' }],
    ['signature', { signedWith: newKey() }],
    ['expiry', { exp: 1_000_000_000 }],
    ['subject', { sub: 'someone else' }],
  ])('with a wrong %s is refused', async (_fault, forgery) => {
    company.forge = forgery;
    await expectRefusal(company.hire(), 'could not be verified');
  });

  test('with an address of its own is not vouched for by the claims about another', async () => {
    company.forge = { email: 'boss@acme.example' };
    await expectRefusal(company.hire(), 'has not verified');
  });
});

test.each([
  [{ email_verified: false }, 'has not verified'],
  [{ email_verified: 'false' }, 'has not verified'],
  [{ email_verified: undefined }, 'has not verified'],
  [{ email: undefined }, 'usable e-mail address'],
  [{ email: 'ａnn@acme.example' }, 'usable e-mail address'],
  [{ email: 'ann@acme.example.net' }, 'may not sign in here'],
  [{ email: 'ann@sub.acme.example' }, 'may not sign in here'],
  [{ channels: ['a\0b'] }, 'cannot be stored'],
  [{ sub: '' }, 'did not sign you in'],
])('the claims %j are refused', (claims, words) => expectRefusal(company.hire(claims), words));

describe('a principal that is there already', () => {
  test('is linked through a verified address only, and keeps its password', async () => {
    const user = await ordna.userWith(['registry:read']);
    const ann = company.hire({ email_verified: false });
    bodyOf(await owner.put(pathOf(user), { email: ann.email.toUpperCase(), acl: ['registry:read'] }));
    await expectRefusal(ann, 'has not verified');
    ann.email_verified = true;
    expect((await signIn(ann)).me).toMatchObject({ id: user.id, aces: ['registry:read', 'signals:read'] });
    const { email } = ann;
    ann.email = `renamed.${email}`;
    await signIn(ann);
    expect((await login(ordna, { email, password: user.password })).status).toBe(200);
  });

  test('is not taken over by another subject with its address, until an administrator unlinks it', async () => {
    const ann = company.hire({ groups: ['support'] });
    const { me, client } = await signIn(ann);
    const successor = company.hire({ email: ann.email });
    await expectRefusal(successor, 'belongs to another account');
    expect(bodyOf(await owner.delete(`${pathOf(me)}/providers`))).toMatchObject({
      roles: [],
      linkedIssuers: [],
    });
    expect([await statusOfMe(client), (await signIn(successor)).me.id]).toEqual([401, me.id]);
  });

  test('is refused while suspended, and leaves no trace of its subject when deleted', async () => {
    const ann = company.hire();
    const { me } = await signIn(ann);
    bodyOf(await owner.post(`${pathOf(me)}/suspend`));
    await expectRefusal(ann, 'suspended');
    bodyOf(await owner.delete(pathOf(me)));
    await waitFor(async () => (await tablesHolding(ordna.database, ann.sub)).length === 0);
  });
});

describe('nobody maps more than they hold', () => {
  const AGENT = { mappings: [{ roles: ['shop:agent'], accessAttributes: { channelKey: ['SE'] } }] };
  let manager;
  beforeAll(async () => {
    manager = await ordna.userWith(['iam/providers', 'channelKey@graph'], { channelKey: ['SE'] });
  });
  beforeEach(() => owner.delete(PATH));
  const save = (changes) => manager.put(PATH, { ...company.definition, ...changes });

  test.each([
    { mappings: [{ roles: ['system:owner'] }] },
    { mappings: [{ roles: ['shop:agent'], accessAttributes: { channelKey: ['NO'] } }] },
    { mappings: [{ accessAttributes: { channelKey: ['NO'] } }] },
    { ...AGENT, attributeClaims: { channelKey: 'channels' } },
  ])('%j is refused', async (changes) => expect(outcomeOf(await save(changes))).toBe('403 FORBIDDEN'));

  test('their provider admits nobody who holds more, and no role that has grown since', async () => {
    const role = await createRole(owner, ['channelKey@graph/order']);
    bodyOf(await save({ mappings: [{ ...AGENT.mappings[0], roles: [role.key] }] }));
    const [ann, boss] = [company.hire(), company.hire()];
    await createPrincipal(owner, { email: boss.email, roles: ['system:owner'] });
    await expectRefusal(boss, 'holds more than');
    expect((await signIn(ann)).me.aces).toEqual(['channelKey@graph/order:*']);
    bodyOf(await owner.put(role.path, { acl: ['*'] }));
    await expectRefusal(ann, 'holds more than');
  });

  test('they cannot change or delete a provider that maps more', async () => {
    bodyOf(await owner.put(PATH, definition));
    expect([await save(AGENT), await manager.delete(PATH)].map(outcomeOf)).toEqual([
      '403 FORBIDDEN',
      '403 FORBIDDEN',
    ]);
  });
});

test('the way back works once, and only in the browser that set out', async () => {
  const browser = new Browser();
  const back = await throughCompany(
    await browser.open(`${ordna.url}/auth/providers/acme/start`),
    company.hire(),
  );
  expect((await new Browser().open(back)).status).toBe(400);
  expect(String((await browser.open(back)).url)).toContain('#refreshToken=');
  expect((await browser.open(back)).status).toBe(400);
});

test('the OAuth page offers it, and the client gets only the scope that it asked for', async () => {
  const config = await discover(
    (await createClient(owner, { redirectUris: [CALLBACK] })).id,
    oidc.None(),
    ordna.url,
  );
  const flow = await begin(config, { scope: 'openid email signals/shop:read' });
  expect(flow.page.text).toContain('Continue with <bdi>Acme ID');
  const ann = company.hire({ groups: ['support'] });
  const back = await throughCompany(await flow.browser.submit(flow.page, { provider: 'acme' }), ann);
  const tokens = await flow.trade(await flow.browser.open(back));
  expect((await ordna.client(tokens.access_token).get('/resources/me')).body).toMatchObject({
    email: ann.email,
    aces: ['signals/shop:read'],
  });
});

test('a sign-in ends after its hours whatever is refreshed, or with its provider, and needs no local second factor', async () => {
  bodyOf(
    await owner.put('/resources/iam/roles/shop:staff', { acl: ['signals:read'], requiresSecondFactor: true }),
  );
  const { client } = await signIn(company.hire());
  const [{ hours }] = await ordna.database.query(
    `select round(extract(epoch from max(expires_at) - now()) / 3600)::int as hours from session_tokens where session_id = $1`,
    [client.sessionId],
  );
  expect(hours).toBe(12);
  bodyOf(await owner.delete(PATH));
  expect(await statusOfMe(client)).toBe(401);
  expect(bodyOf(await ordna.client().get('/auth/providers'))).toEqual({ providers: [] });
});

describe('a provider', () => {
  test('has its secret in no event, log or answer, and keeps it when it is sent back as read', async () => {
    const read = await owner.get(PATH);
    const saved = await owner.put(PATH, { ...read.body, name: 'Acme' });
    expect(saved.body).toMatchObject({
      hasSecret: true,
      redirectUri: `${ordna.url}/auth/providers/acme/callback`,
    });
    expect(outcomeOf(await owner.put(PATH, read.body))).toBe('409 CONFLICT');
    expect((await signIn(company.hire())).me).toBeDefined();
    const offered = await ordna.client().get('/auth/providers');
    expect(offered.body).toEqual({ providers: [{ key: 'acme', name: 'Acme' }] });
    expect(
      JSON.stringify([read.text, saved.text, (await owner.get(PROVIDERS)).text, ordna.logs()]),
    ).not.toContain(CLIENT_SECRET.slice(-36));
    expect(await tablesHolding(ordna.database, CLIENT_SECRET.slice(-36))).toEqual([
      'public.provider_secrets',
    ]);
  });

  test('can be left to someone who may touch no other, and is named by its key unless it has a name', async () => {
    const keeper = await ordna.userWith(['iam/providers/own']);
    const { name: _name, ...unnamed } = company.definition;
    expect(bodyOf(await keeper.put(`${PROVIDERS}/own`, unnamed)).name).toBe('own');
    expect((await keeper.get(`${PROVIDERS}/own`)).status).toBe(200);
    expect((await keeper.get(PATH)).status).toBe(403);
    expect((await keeper.delete(PATH)).status).toBe(403);
    bodyOf(await keeper.delete(`${PROVIDERS}/own`));
  });

  test('does not send a kept secret to another issuer', async () => {
    const { body } = await owner.put(PATH, { ...definition, clientSecret: undefined, issuer: ordna.url });
    expect(body.error.message).toContain('$.clientSecret: Give it again');
  });

  test.each([
    { issuer: 'http://id.acme.example' },
    { issuer: 'https://id.acme.example/.well-known/openid-configuration' },
    { allowedDomains: [] },
    { mappings: [{ value: 'x' }] },
    { mappings: [{ roles: ['no:such'] }] },
  ])('with %j is not saved', async (changes) =>
    expect((await owner.put(PATH, { ...definition, ...changes })).status).toBe(400),
  );

  test('that is not one, or has a wrong secret, gives a page that says so and a reason in the log', async () => {
    bodyOf(await owner.put(PATH, { ...definition, clientSecret: 'stale' }));
    await expectRefusal(company.hire(), 'could not be verified');
    bodyOf(await owner.put(PATH, { ...definition, issuer: `${company.issuer}/elsewhere` }));
    const page = await new Browser().open(`${ordna.url}/auth/providers/acme/start`);
    expect([page.status, page.text]).toEqual([502, expect.stringContaining('Acme ID cannot be reached')]);
    await waitFor(() =>
      ordna.logs().some(({ provider, reason }) => provider === 'acme' && /status code/.test(reason)),
    );
  });

  test('comes back whole from a replay', async () => {
    const before = bodyOf(await owner.get(PATH));
    const principals = bodyOf(await owner.get(PRINCIPALS));
    await ordna.database.query('delete from providers');
    const { replayId } = bodyOf(await owner.post('/resources/replay'));
    await waitForSignal(owner, 'graph/replay', { replayId, state: 'done', repaired: 1 });
    expect([bodyOf(await owner.get(PATH)), bodyOf(await owner.get(PRINCIPALS))]).toEqual([
      before,
      principals,
    ]);
  });
});
