import { bodyOf } from '#testing';
import * as oidc from 'openid-client';
import { Browser } from '../browser.js';
import { app, authorize, CALLBACK, ordna, register, user } from './flows.js';

export function tokenFactTests() {
  describe('userinfo', () => {
    test.each([
      ['openid', []],
      ['openid email graph:query', ['email']],
      ['openid profile email', ['name', 'email']],
    ])('gives the claims of the scope "%s"', async (scope, names) => {
      const { access_token: token } = await authorize(app.config, { scope });
      const all = { name: 'Test user', email: user.email };
      const expected = { sub: user.id, ...Object.fromEntries(names.map((name) => [name, all[name]])) };
      expect(await oidc.fetchUserInfo(app.config, token, user.id)).toEqual(expected);
      expect(bodyOf(await ordna.client(token).post('/oauth/userinfo'))).toEqual(expected);
      await oidc.tokenRevocation(app.config, token);
      await expect(oidc.fetchUserInfo(app.config, token, user.id)).rejects.toMatchObject({ status: 401 });
    });
  });

  describe('introspection', () => {
    test('tells a client of its own tokens, until they are revoked', async () => {
      const tokens = await authorize(app.config, { scope: 'graph:query' });
      for (const token of [tokens.access_token, tokens.refresh_token])
        expect(await oidc.tokenIntrospection(app.config, token)).toMatchObject({
          active: true,
          sub: user.id,
          client_id: app.id,
          scope: 'graph:query',
        });
      await oidc.tokenRevocation(app.config, tokens.refresh_token);
      for (const token of [tokens.access_token, 'unknown'])
        expect(await oidc.tokenIntrospection(app.config, token)).toEqual({ active: false });
    });

    test("tells of another client's tokens only with the permission and a secret", async () => {
      const { access_token: token } = await authorize(app.config);
      const acl = ['iam/tokens:introspect'];
      const clients = [
        await register({ acl }, { isConfidential: true }),
        await register({}, { isConfidential: true }),
        await register({ acl, redirectUris: [CALLBACK] }),
      ];
      const answers = await Promise.all(clients.map(({ config }) => oidc.tokenIntrospection(config, token)));
      expect(answers.map(({ active }) => active)).toEqual([true, false, false]);
    });
  });

  test('an authorization request may come as a form', async () => {
    const pkceCodeVerifier = oidc.randomPKCECodeVerifier();
    const code_challenge = await oidc.calculatePKCECodeChallenge(pkceCodeVerifier);
    const body = new URLSearchParams({
      client_id: app.id,
      response_type: 'code',
      redirect_uri: CALLBACK,
      code_challenge,
      code_challenge_method: 'S256',
      state: 'a b&c',
    });
    const browser = new Browser();
    const page = await browser.open(`${ordna.url}/oauth/authorize`, {
      method: 'POST',
      body,
      headers: { origin: 'https://app.example' },
    });
    const { leftFor } = await browser.submit(page, { email: user.email, password: user.password });
    const tokens = await oidc.authorizationCodeGrant(app.config, leftFor, {
      pkceCodeVerifier,
      expectedState: 'a b&c',
    });
    expect((await ordna.client(tokens.access_token).get('/resources/me')).body.id).toBe(user.id);
  });
}
