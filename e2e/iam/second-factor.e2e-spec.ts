import { iamOperations, ROUTES } from '#contracts';
import { bodyOf, startOrdna, waitFor } from '#testing';
import * as oidc from 'openid-client';
import { z } from 'zod';
import { cliOf } from '../cli/cli-process.js';
import {
  apiToken,
  createClient,
  createPrincipal,
  createRole,
  login,
  outcomeOf,
  pathOf,
  signIn,
  statusOfMe,
  tablesHolding,
  unique,
  withTemporaryPassword,
} from './iam-api.js';
import { begin, CALLBACK, discover } from './oauth/flows.js';
import { codeOf, enrol, FACTOR, freshCode, mailTo, resetToken, wrongCodeFor } from './second-factors.js';

const NEW_PASSWORD = 'Quiet-Otter-71';

let ordna, anonymous, app, cli;
beforeAll(async () => {
  ordna = await startOrdna({ env: { ORDNA_TRUSTED_PROXIES: '127.0.0.1', ORDNA_SIGN_IN_ACCOUNTS: '25' } });
  [anonymous, cli] = [ordna.client(), cliOf(ordna)];
  app = await discover(
    (await createClient(ordna.owner, { name: 'App', redirectUris: [CALLBACK] })).id,
    oidc.None(),
    ordna.url,
  );
});
afterAll(() => ordna?.stop());

const enrolled = async () => enrol(await ordna.userWith(['graph']));
const loginWith = ({ email, password }, code) => anonymous.post('/auth/login', { email, password, code });
const reset = (token, code?, newPassword = NEW_PASSWORD) =>
  anonymous.post('/auth/password/reset', { token, newPassword, code });
const sessionsOf = async ({ id }) =>
  (await ordna.database.query('select from sessions where identity_id = $1', [id])).length;

/** Each tries to get in with the password and this code, and says whether it did. */
const WAYS_IN = {
  login: async (user, code) => (await loginWith(user, code)).status === 200,
  async 'the OAuth page'(user, code) {
    const flow = await begin(app);
    const asked = await flow.signIn(user);
    const page = asked.leftFor || code === undefined ? asked : await flow.browser.submit(asked, { code });
    return page.leftFor !== undefined && (await flow.trade(page)).access_token !== undefined;
  },
  async 'the CLI'({ email, password }, code) {
    const input = [password, code ?? []].flat().join('\n');
    return (await cli.run(['login', ordna.url, '--email', email], { input })).status === 0;
  },
  async 'a reset by mail'(user, code) {
    user.mails = (user.mails ?? 0) + 1;
    return (await reset(await resetToken(ordna, user, user.mails), code)).status === 204;
  },
  async 'a reset by an administrator'(user, code) {
    const { temporaryPassword } = bodyOf(await ordna.owner.post(`${pathOf(user)}/password/reset`));
    return (await loginWith({ ...user, password: temporaryPassword }, code)).status === 200;
  },
};

describe('every way in by password', () => {
  test.each(Object.keys(WAYS_IN))('%s needs the code', async (way) => {
    const user = await enrolled();
    const before = await sessionsOf(user);
    expect(await WAYS_IN[way](user, undefined)).toBe(false);
    expect(await WAYS_IN[way](user, wrongCodeFor(user.secret))).toBe(false);
    expect(await sessionsOf(user)).toBe(before);
    expect(await WAYS_IN[way](user, await freshCode(ordna, user))).toBe(true);
  });

  test('no other route takes a password from a stranger', () => {
    const takesPassword = ({ body }) =>
      body &&
      /password/i.test(
        Object.keys(z.toJSONSchema(body, { io: 'input', unrepresentable: 'any' }).properties ?? {}).join(),
      );
    expect(
      ROUTES.filter((route) => route.access === 'public' && takesPassword(route)).map(({ path }) => path),
    ).toEqual(['/auth/login', '/auth/password/reset']);
  });

  test("the password grant is not offered, and an owner's password gives no token over the bus", async () => {
    const owner = await ordna.userWith([]);
    bodyOf(await ordna.owner.put(`${pathOf(owner)}/roles`, { roles: ['system:owner'] }));
    const { email, password } = await enrol(owner);
    expect(await ordna.bus.call(iamOperations.createFirstOwner, { email, password })).toBeNull();
    await expect(
      oidc.genericGrantRequest(app, 'password', { username: email, password }),
    ).rejects.toMatchObject({ error: 'unsupported_grant_type' });
  });

  test("the OAuth page's proof of a password ends with that password", async () => {
    const user = await enrolled();
    const flow = await begin(app);
    const asked = await flow.signIn(user);
    bodyOf(await ordna.owner.post(`${pathOf(user)}/password/reset`));
    const page = await flow.browser.submit(asked, { code: await freshCode(ordna, user) });
    expect([page.status, page.leftFor]).toEqual([400, undefined]);
  });
});

describe('codes', () => {
  test('a wrong password tells nothing of the factor, and a right one asks for it', async () => {
    const user = await enrolled();
    expect(outcomeOf(await loginWith({ ...user, password: 'wrong' }, await freshCode(ordna, user)))).toBe(
      '401 INVALID_CREDENTIALS',
    );
    expect(outcomeOf(await login(ordna, user))).toBe('401 SECOND_FACTOR_REQUIRED');
  });

  test.each(['from the app', 'for recovery'])(
    'one %s works once, also if it is sent many times at once',
    async (kind) => {
      const user = await enrolled();
      const code =
        kind === 'for recovery' ? user.recoveryCodes[3].toUpperCase() : await freshCode(ordna, user);
      const outcomes = await Promise.all(
        Array.from({ length: 5 }, () => loginWith(user, code).then(outcomeOf)),
      );
      expect(outcomes.sort()).toEqual(['200', ...Array(4).fill('401 INVALID_CODE')]);
    },
  );

  test('guesses are throttled over all addresses, and a new password does not lift that', async () => {
    const user = await enrolled();
    const guess = { email: user.email, password: user.password, code: wrongCodeFor(user.secret) };
    for (let round = 0; round < 10; round++)
      expect(
        outcomeOf(await anonymous.post('/auth/login', guess, { 'x-forwarded-for': `192.0.2.${round}` })),
      ).toBe('401 INVALID_CODE');
    expect(outcomeOf(await loginWith(user, await freshCode(ordna, user)))).toBe('429 TOO_MANY_ATTEMPTS');
    expect(await WAYS_IN['a reset by an administrator'](user, await freshCode(ordna, user))).toBe(false);
  });

  test('a temporary password is not used up while its code is missing', async () => {
    const user = await enrolled();
    const password = bodyOf(await ordna.owner.post(`${pathOf(user)}/password/reset`)).temporaryPassword;
    expect(outcomeOf(await login(ordna, { ...user, password }))).toBe('401 SECOND_FACTOR_REQUIRED');
    const input = [password, await freshCode(ordna, user), NEW_PASSWORD].join('\n');
    expect(await cli.succeed(['login', ordna.url, '--email', user.email], { input })).toContain('Signed in');
  });
});

describe('setting it up', () => {
  test('needs the password, counts only once confirmed, and ends other sign-ins but no API token', async () => {
    const user = await ordna.userWith([]);
    expect(outcomeOf(await user.post(FACTOR, { password: 'wrong' }))).toBe('403 WRONG_PASSWORD');
    const { secret } = bodyOf(await user.post(FACTOR, { password: user.password }));
    expect(outcomeOf(await user.post(`${FACTOR}/confirm`, { code: wrongCodeFor(secret) }))).toBe(
      '403 WRONG_CODE',
    );
    const [other, token] = [await signIn(ordna, user), await apiToken(ordna, user)];

    await enrol(user);
    expect(await Promise.all([user, other, token].map(statusOfMe))).toEqual([200, 401, 200]);
    expect((await user.get('/resources/me')).body.hasSecondFactor).toBe(true);
    expect(outcomeOf(await user.post(FACTOR, { password: user.password }))).toBe('409 ALREADY_EXISTS');
    expect(await tablesHolding(ordna.database, user.secret)).toEqual(['public.second_factors']);
    expect(await tablesHolding(ordna.database, user.recoveryCodes[0].replaceAll('-', ''))).toEqual([]);
  });

  test('renewing the recovery codes and turning it off need both factors', async () => {
    const user = await enrolled();
    const {
      password,
      recoveryCodes: [first, second],
    } = user;
    expect(outcomeOf(await user.delete(FACTOR, { password, code: wrongCodeFor(user.secret) }))).toBe(
      '403 WRONG_CODE',
    );
    expect(outcomeOf(await user.delete(FACTOR, { password, code: '' }))).toBe('403 WRONG_CODE');
    expect(outcomeOf(await user.delete(FACTOR, { password: 'wrong', code: first }))).toBe(
      '403 WRONG_PASSWORD',
    );
    const { recoveryCodes } = bodyOf(await user.post(`${FACTOR}/recovery-codes`, { password, code: first }));
    expect(outcomeOf(await loginWith(user, second))).toBe('401 INVALID_CODE');
    bodyOf(await user.delete(FACTOR, { password, code: recoveryCodes[0] }));
    expect(outcomeOf(await login(ordna, user))).toBe('200');
  });

  test('an administrator can reset it, but not for someone who holds more', async () => {
    const [user, helpdesk] = [await enrolled(), await ordna.userWith(['iam/principals'])];
    expect(outcomeOf(await helpdesk.delete(`${pathOf(user)}/second-factor`))).toBe('403 FORBIDDEN');
    expect(bodyOf(await ordna.owner.delete(`${pathOf(user)}/second-factor`)).hasSecondFactor).toBe(false);
    expect([await statusOfMe(user), outcomeOf(await login(ordna, user))]).toEqual([401, '200']);
  });
});

describe('a role that requires it', () => {
  async function strictRole() {
    const role = await createRole(ordna.owner, ['graph']);
    bodyOf(await ordna.owner.put(role.path, { acl: ['graph'], requiresSecondFactor: true }));
    return role;
  }

  test('leaves a sign-in without one nothing but to set it up, from the moment it is given', async () => {
    const [role, user] = [await strictRole(), await ordna.userWith([])];
    const token = await apiToken(ordna, user);
    bodyOf(await ordna.owner.put(`${pathOf(user)}/roles`, { roles: [role.key] }));
    for (const answer of [
      await user.get('/resources/graph/meta'),
      await user.post('/resources/me/tokens', { description: 'x' }),
    ])
      expect(outcomeOf(answer)).toBe('403 SECOND_FACTOR_SETUP_REQUIRED');
    expect(await statusOfMe(token)).toBe(200);
    const { stderr } = await cli.run(['login', ordna.url, '--email', user.email], { input: user.password });
    expect(stderr).toContain('Your role requires a second factor');
    expect(await statusOfMe(await enrol(user))).toBe(200);
  });

  test('keeps the rule through a PUT that does not know of it', async () => {
    const role = await strictRole();
    expect(bodyOf(await ordna.owner.put(role.path, { acl: [] })).requiresSecondFactor).toBe(true);
    expect(
      bodyOf(await ordna.owner.put(role.path, { requiresSecondFactor: false })).requiresSecondFactor,
    ).toBe(false);
  });

  test('has the OAuth page lead a newcomer from a temporary password to recovery codes', async () => {
    const flow = await begin(app);
    const first = await flow.signIn(
      await withTemporaryPassword(ordna, { roles: [(await strictRole()).key] }),
    );
    const setUp = await flow.browser.submit(first, { newPassword: NEW_PASSWORD });
    const secret = /<code>([A-Z2-7]{32})</.exec(setUp.text)[1];
    expect((await flow.browser.submit(setUp, { code: wrongCodeFor(secret) })).text).toContain(
      'The code is wrong',
    );
    const codes = await flow.browser.submit(setUp, { code: codeOf(secret) });
    expect(codes.text.match(/<li><code>/g)).toHaveLength(10);
    const tokens = await flow.trade(await flow.browser.open(/href="([^"]+)">Continue/.exec(codes.text)[1]));
    expect(await statusOfMe(ordna.client(tokens.access_token))).toBe(200);
  });
});

describe('a forgotten password', () => {
  const forgot = (email, headers?) => anonymous.post('/auth/password/forgot', { email }, headers);

  test('is replaced once through the link, which ends every session', async () => {
    const user = await ordna.userWith([]);
    const [token, second] = [await resetToken(ordna, user), await resetToken(ordna, user, 2)];
    await waitFor(async () => (await tablesHolding(ordna.database, token)).length === 0);
    expect(outcomeOf(await reset(token, undefined, 'Summer2024'))).toBe('400 WEAK_PASSWORD');
    const outcomes = await Promise.all([token, token, token].map((each) => reset(each).then(outcomeOf)));
    expect(outcomes.sort()).toEqual(['204', '400 INVALID_RESET_TOKEN', '400 INVALID_RESET_TOKEN']);
    expect(outcomeOf(await reset(second))).toBe('400 INVALID_RESET_TOKEN');
    expect([await statusOfMe(user), (await login(ordna, user)).status]).toEqual([401, 401]);
    expect((await login(ordna, { ...user, password: NEW_PASSWORD })).status).toBe(200);
  });

  test.each([
    [
      'it has expired',
      ({ id }) =>
        ordna.database.query('update password_resets set expires_at = now() where identity_id = $1', [id]),
    ],
    [
      'the address has changed',
      (user) => ordna.owner.put(pathOf(user), { email: `${unique()}@example.com` }),
    ],
    ['the principal is suspended', (user) => ordna.owner.post(`${pathOf(user)}/suspend`)],
    [
      'the password has changed',
      (user) =>
        user.post('/resources/me/password', { currentPassword: user.password, newPassword: 'North-desk-42' }),
    ],
  ])('the link is void once %s', async (_when, change) => {
    const user = await ordna.userWith([]);
    const token = await resetToken(ordna, user);
    await change(user);
    expect(outcomeOf(await reset(token))).toBe('400 INVALID_RESET_TOKEN');
  });

  test('gets the same answer for any address, and mails only someone with a password, at most three times', async () => {
    const [user, last, withoutPassword] = [
      await ordna.userWith([]),
      await ordna.userWith([]),
      await createPrincipal(ordna.owner),
    ];
    for (const email of [
      'nobody@example.com',
      withoutPassword.email,
      ...Array(5).fill(user.email.toUpperCase()),
    ]) {
      const { status, text } = await forgot(email);
      expect([status, text]).toEqual([202, '']);
    }
    await resetToken(ordna, last);
    await waitFor(async () => (await mailTo(ordna, user.email)).length >= 3);
    const queued = await ordna.database.query('select recipient from sendings where recipient = any($1)', [
      [user.email, withoutPassword.email, 'nobody@example.com'],
    ]);
    expect(queued).toEqual(Array(3).fill({ recipient: user.email }));
  });

  test('asking for many addresses is throttled, and locks no sign-in', async () => {
    const [user, from] = [await ordna.userWith([]), { 'x-forwarded-for': '198.51.100.7' }];
    for (let round = 0; round < 25; round++)
      expect((await forgot(`${unique()}@example.com`, from)).status).toBe(202);
    expect(outcomeOf(await forgot(user.email, from))).toBe('429 TOO_MANY_ATTEMPTS');
    expect((await login(ordna, user, ordna.url, from)).status).toBe(200);
  });
});

test('an address that fails on many accounts is refused for all, and other addresses are not', async () => {
  const user = await ordna.userWith([]);
  const from = (address) => ({ 'x-forwarded-for': address });
  for (let round = 0; round < 25; round++) {
    const sprayed = { email: `${unique()}@example.com`, password: 'Summer2024' };
    expect((await login(ordna, sprayed, ordna.url, from(`2001:db8::${round + 1}`))).status).toBe(401);
  }
  expect(outcomeOf(await login(ordna, user, ordna.url, from('2001:db8::ffff')))).toBe(
    '429 TOO_MANY_ATTEMPTS',
  );
  expect((await login(ordna, user, ordna.url, from('2001:db8:0:1::1'))).status).toBe(200);
});
