import * as oidc from 'openid-client';
import { pathOf, tablesHolding } from '../iam-api.js';
import {
  acesOf,
  app,
  authorize,
  begin,
  CALLBACK,
  discover,
  INVALID_GRANT,
  ordna,
  register,
  statusWith,
  user,
} from './flows.js';

export function authorizationCodeTests() {
  test('gives an ID token, an access token and a session, and stores no token', async () => {
    const tokens = await authorize(app.config, { scope: 'openid email offline_access' });
    expect(tokens.claims()).toMatchObject({ iss: ordna.url, sub: user.id, email: user.email });
    expect(await acesOf(tokens)).toEqual(['graph:*', 'registry:read']);
    const [session] = (await user.get(`${pathOf(user)}/sessions`)).body;
    expect(session).toMatchObject({ type: 'interactive', clientId: app.id, clientName: app.name });
    for (const token of [tokens.access_token, tokens.refresh_token])
      expect(await tablesHolding(ordna.database, token)).toEqual([]);
  });

  test.each([
    [undefined, ['graph:*', 'registry:read']],
    ['offline_access', ['graph:*', 'registry:read']],
    ['openid graph/order:query registry iam', ['graph/order:query', 'registry:read']],
    ['channelKey@graph/order', ['channelKey@graph/order:*']],
    ['iam', []],
  ])('the scope %s only narrows, also after a refresh', async (scope, aces) => {
    const tokens = await authorize(app.config, scope && { scope });
    expect(await acesOf(tokens)).toEqual(aces);
    expect(await acesOf(await oidc.refreshTokenGrant(app.config, tokens.refresh_token))).toEqual(aces);
  });

  test("works with a secret, with an app's own scheme, and as localhost", async () => {
    const confidential = await register(
      { redirectUris: [CALLBACK], scopes: ['registry'] },
      { isConfidential: true },
    );
    expect(await acesOf(await authorize(confidential.config))).toEqual(['registry:read']);
    expect(await statusWith(await authorize(app.config, { redirect_uri: 'myapp://callback' }))).toBe(200);
    const url = ordna.url.replace('127.0.0.1', 'localhost');
    expect(
      (await authorize(await discover(app.id, oidc.None(), url), { scope: 'openid' })).claims().iss,
    ).toBe(url);
  });

  test('a client registered for OpenID words alone gets no rights, also in tokens that it has', async () => {
    const [scopes, redirectUris] = [['openid', 'email'], [CALLBACK]];
    const client = await register({ redirectUris });
    const earlier = await authorize(client.config);
    await ordna.owner.put(client.path, { redirectUris, scopes });
    expect(await acesOf(earlier)).toEqual([]);
    for (const scope of ['openid email', 'openid graph'])
      expect(await acesOf(await authorize(client.config, { scope }))).toEqual([]);
  });

  test('a code needs its verifier and works once; its return ends the session', async () => {
    const flow = await begin(app.config);
    const back = await flow.signIn(user);
    await expect(flow.trade(back, { pkceCodeVerifier: oidc.randomPKCECodeVerifier() })).rejects.toMatchObject(
      INVALID_GRANT,
    );
    const tokens = await flow.trade(back);
    expect(await statusWith(tokens)).toBe(200);
    await expect(flow.trade(back)).rejects.toMatchObject(INVALID_GRANT);
    expect(await statusWith(tokens)).toBe(401);
  });

  test('a bad request goes back to the client, but never to a foreign address', async () => {
    const errorOf = async (parameters) =>
      (await begin(app.config, parameters)).page.leftFor.searchParams.get('error');
    expect(await errorOf({ code_challenge: '', code_challenge_method: '' })).toBe('invalid_request');
    expect(await errorOf({ scope: 'graph//order' })).toBe('invalid_scope');
    expect(await errorOf({ prompt: 'none' })).toBe('login_required');
    for (const parameters of [{ redirect_uri: 'https://other.example/' }, { client_id: '<b>' }]) {
      expect((await begin(app.config, parameters)).page).toMatchObject({
        status: 400,
        leftFor: undefined,
        text: expect.stringContaining('Cannot sign in'),
      });
    }
  });

  test('a request stores at most 32 KB, and only the latest 20,000 are kept', async () => {
    const tooLarge = await begin(app.config, { login_hint: 'x'.repeat(33 * 1024) });
    expect(tooLarge.page.leftFor.searchParams.get('error')).toBe('invalid_request');

    const [oldest, kept] = [
      await begin(app.config),
      await begin(app.config, { login_hint: 'x'.repeat(30 * 1024) }),
    ];
    await ordna.database.query(
      `select nextval(pg_get_serial_sequence('oauth_interactions', 'ordinal')) from generate_series(1, 19998)`,
    );
    await begin(app.config);
    expect((await oldest.signIn(user)).text).toContain('This sign-in has expired');
    expect(await statusWith(await kept.trade(await kept.signIn(user)))).toBe(200);
  });
}
