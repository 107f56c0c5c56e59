import * as oidc from 'openid-client';
import { apiToken, pathOf, signIn, statusOfMe } from '../iam-api.js';
import {
  acesOf,
  app,
  authorize,
  CALLBACK,
  INVALID_GRANT,
  ordna,
  register,
  statusWith,
  user,
} from './flows.js';

export function refreshAndRevocationTests() {
  test('twenty parallel refreshes have at most one successor, and the other sign-in lives', async () => {
    const [tokens, beside] = [await authorize(app.config), await authorize(app.config)];
    const results = await Promise.allSettled(
      Array.from({ length: 20 }, () => oidc.refreshTokenGrant(app.config, tokens.refresh_token)),
    );
    expect(results.filter(({ reason }) => reason?.error === 'invalid_grant').length).toBeGreaterThanOrEqual(
      19,
    );
    expect(await statusWith(tokens)).toBe(401);
    expect(await statusWith(await oidc.refreshTokenGrant(app.config, beside.refresh_token))).toBe(200);
  });

  test('a refresh can drop part of the scope, and add nothing', async () => {
    const tokens = await authorize(app.config, { scope: 'graph/order graph/sku' });
    await expect(
      oidc.refreshTokenGrant(app.config, tokens.refresh_token, { scope: 'graph' }),
    ).rejects.toMatchObject({ error: 'invalid_scope' });
    expect((await user.post('/auth/refresh', { refreshToken: tokens.refresh_token })).status).toBe(401);
    expect(
      await acesOf(await oidc.refreshTokenGrant(app.config, tokens.refresh_token, { scope: 'graph/sku' })),
    ).toEqual(['graph/sku:*']);
  });

  test.each(['access_token', 'refresh_token'])(
    'revoking the %s ends the session, if its own client asks',
    async (kind) => {
      const tokens = await authorize(app.config);
      await oidc.tokenRevocation((await register({ redirectUris: [CALLBACK] })).config, tokens[kind]);
      expect(await statusWith(tokens)).toBe(200);
      await oidc.tokenRevocation(app.config, tokens[kind]);
      expect(await statusWith(tokens)).toBe(401);
      await expect(oidc.refreshTokenGrant(app.config, tokens.refresh_token)).rejects.toMatchObject(
        INVALID_GRANT,
      );
    },
  );

  test.each([
    ['revocation', (tokens) => oidc.tokenRevocation(app.config, tokens.refresh_token)],
    ['logout', (tokens) => ordna.client(tokens.access_token).post('/auth/logout')],
  ])('%s ends the tokens made from a session, and those made from them', async (_way, end) => {
    const tokens = await authorize(app.config);
    const child = await apiToken(ordna, ordna.client(tokens.access_token));
    const family = [child, await apiToken(ordna, child)];
    expect(await Promise.all(family.map(statusOfMe))).toEqual([200, 200]);
    await end(tokens);
    expect(await Promise.all(family.map(statusOfMe))).toEqual([401, 401]);
  });

  test('an API token outlives a password sign-in, and takes its own tokens with it', async () => {
    const session = await signIn(ordna, user);
    const script = await apiToken(ordna, session);
    const child = await apiToken(ordna, script);
    await session.post('/auth/logout');
    expect([await statusOfMe(script), await statusOfMe(child)]).toEqual([200, 200]);
    await ordna.owner.delete(`${pathOf(user)}/sessions/${script.sessionId}`);
    expect([await statusOfMe(script), await statusOfMe(child)]).toEqual([401, 401]);
  });

  test('a scoped token sees and ends only its own session', async () => {
    const sessions = `${pathOf(user)}/sessions`;
    const other = await apiToken(ordna, user);
    const lent = ordna.client((await authorize(app.config, { scope: 'graph' })).access_token);
    for (const scoped of [lent, await apiToken(ordna, user, { scope: 'graph' })]) {
      const listed = (await scoped.get(sessions)).body;
      expect(listed).toMatchObject([{ isCurrent: true }]);
      expect((await scoped.delete(`${sessions}/${other.sessionId}`)).status).toBe(403);
      expect((await scoped.delete(`${sessions}/${listed[0].id}`)).status).toBe(204);
    }
    expect((await other.get(sessions)).body.length).toBeGreaterThan(1);
  });

  test('deleting a client ends what users lent it, and the tokens made from that', async () => {
    const doomed = await register({ redirectUris: [CALLBACK] });
    const tokens = await authorize(doomed.config);
    const derived = await apiToken(ordna, ordna.client(tokens.access_token));
    await ordna.owner.delete(doomed.path);
    expect([await statusWith(tokens), await statusOfMe(derived), await statusOfMe(user)]).toEqual([
      401, 401, 200,
    ]);
  });
}
