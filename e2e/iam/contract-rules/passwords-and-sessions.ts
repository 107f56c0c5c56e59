import { waitFor } from '#testing';
import { randomUUID } from 'node:crypto';
import { apiToken, login, outcomeOf, pathOf, signIn, statusOfMe, withTemporaryPassword } from '../iam-api.js';

const CHROME = 'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/130.0 Safari/537.36';
const changePassword = (client, currentPassword, newPassword) =>
  client.post('/resources/me/password', { currentPassword, newPassword });

export const passwordStatements = {
  'a temporary password signs in once, and that session can only change it': async (ordna) => {
    const user = await withTemporaryPassword(ordna, { acl: ['graph'] });
    expect((await ordna.owner.get(user.path)).body).toMatchObject({
      passwordLogin: true,
      passwordExpiresAt: expect.any(String),
    });
    const first = await signIn(ordna, user);
    expect(first.passwordChangeRequired).toBe(true);
    expect((await login(ordna, user)).status).toBe(401);

    const refreshed = (await first.post('/auth/refresh', { refreshToken: first.refreshToken })).body;
    const session = ordna.client(refreshed.accessToken);
    for (const path of ['/resources/me', '/resources/graph/meta', `${user.path}/sessions`]) {
      expect(outcomeOf(await session.get(path))).toBe('403 PASSWORD_CHANGE_REQUIRED');
    }
    expect((await changePassword(session, user.password, 'NewSecurePass456!')).status).toBe(204);
    expect((await session.get('/resources/me')).body.passwordExpiresAt).toBeNull();
    const next = await signIn(ordna, { email: user.email, password: 'NewSecurePass456!' });
    expect(next.passwordChangeRequired).toBe(false);
  },

  'of concurrent sign-ins with a temporary password, one succeeds': async (ordna) => {
    const user = await withTemporaryPassword(ordna);
    const answers = await Promise.all([1, 2, 3, 4].map(() => login(ordna, user)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401, 401]);
  },

  'a temporary password expires unused': async (ordna) => {
    const user = await withTemporaryPassword(ordna);
    await ordna.database.query(
      `update credentials set expires_at = now() - interval '1 s' where identity_id = $1`,
      [user.id],
    );
    expect((await login(ordna, user)).status).toBe(401);
  },

  'a reset ends the old password and all sessions': async (ordna) => {
    const user = await ordna.userWith([]);
    await ordna.owner.post(`${pathOf(user)}/password/reset`);
    expect([await statusOfMe(user), (await login(ordna, user)).status]).toEqual([401, 401]);
  },

  'a password needs 8 characters, both cases and a digit, and must not be common': async (ordna) => {
    const user = await ordna.userWith([]);
    for (const [password, fault] of [
      ['Xq7vLm2', 'at least 8 characters'],
      ['xq7vlm2kk', 'an uppercase letter'],
      ['XQ7VLM2KK', 'a lowercase letter'],
      ['Xqwvlmzkk', 'a digit'],
      ['Password123', 'too common'],
      ['Welcome1!', 'too common'],
      [user.password, 'must differ'],
    ]) {
      const { status, body } = await changePassword(user, user.password, password);
      expect([status, body.error.message]).toEqual([400, expect.stringContaining(fault)]);
    }
    expect(outcomeOf(await changePassword(user, 'wrong', 'Xq7vLm2k'))).toBe('403 WRONG_PASSWORD');
    expect(outcomeOf(await changePassword(user, user.password, 'Xq7vLm2k'))).toBe('204');
  },

  "changing the password ends the principal's other sessions": async (ordna) => {
    const user = await ordna.userWith([]);
    const others = [await signIn(ordna, user), await apiToken(ordna, user)];
    await changePassword(user, user.password, 'Xq7vLm2k');
    expect(await Promise.all([user, ...others].map(statusOfMe))).toEqual([200, 401, 401]);
  },

  'a wrong password and an unknown e-mail look alike, and the log tells them apart': async (ordna) => {
    const { email } = ordna.credentials;
    const answers = [
      await login(ordna, { email, password: 'wrong' }),
      await login(ordna, { email: 'nobody@example.com', password: 'wrong' }),
    ];
    expect(answers[0].status).toBe(401);
    expect(answers[1].text).toBe(answers[0].text);
    const reasonOf = ({ headers }) =>
      ordna.logs().find(({ requestId, reason }) => reason && requestId === headers.get('x-request-id'))
        ?.reason;
    await waitFor(() => answers.every(reasonOf));
    expect(answers.map(reasonOf)).toEqual(['wrong password', 'unknown e-mail']);
  },
};

export const sessionStatements = {
  'an identity has at most 10,000 API tokens in force, and its sessions come in pages': async (ordna) => {
    const user = await ordna.userWith([]);
    const [list, create] = [
      `${pathOf(user)}/sessions`,
      () => user.post('/resources/me/tokens', { description: 'x' }),
    ];
    await ordna.database.query(
      `insert into sessions (id, identity_id, type, description, password_change_required, created_at, revoked_at)
       select lpad(to_hex(n), 32, '0')::uuid, $1, 'api', 'old', false, now(), case when n > 9999 then now() end
         from generate_series(1, 20000) n`,
      [user.id],
    );
    const { sessionId } = (await create()).body;
    expect(outcomeOf(await create())).toBe('400 LIMIT_EXCEEDED');

    const ids = async (query) => (await user.get(`${list}?${query}`)).body.map(({ id }) => id);
    const firstFour = await ids('limit=4');
    expect(firstFour[0]).toBe(sessionId);
    expect(await ids(`limit=2&after=${firstFour[1]}`)).toEqual(firstFour.slice(2));
    expect((await ids('includeRevoked')).length).toBe(20_000);

    await user.delete(`${list}/${sessionId}`);
    expect((await create()).status).toBe(200);
    await ordna.owner.delete(pathOf(user));
  },

  'principals list and revoke their own sessions without any permission': async (ordna) => {
    const user = await ordna.userWith([]);
    const browser = await signIn(ordna, user, { 'user-agent': CHROME });
    const script = await apiToken(ordna, user, { description: 'Nightly export' });
    const path = `${pathOf(user)}/sessions`;
    const { body } = await browser.get(path);
    expect(body[0]).toMatchObject({
      id: script.sessionId,
      type: 'api',
      description: 'Nightly export',
      isCurrent: false,
    });
    expect(body[1]).toEqual({
      id: browser.sessionId,
      type: 'interactive',
      createdAt: expect.any(String),
      accessTokenExpiresAt: expect.any(String),
      isCurrent: true,
      isRevoked: false,
      revokedAt: null,
      clientId: expect.any(String),
      clientName: 'Ordna',
      description: 'Chrome on Windows',
    });

    expect((await user.delete(`${path}/${browser.sessionId}`)).status).toBe(204);
    expect([await statusOfMe(browser), await statusOfMe(script)]).toEqual([401, 200]);
    expect((await user.post('/auth/refresh', { refreshToken: browser.refreshToken })).status).toBe(401);
    expect((await user.get(path)).text).not.toContain(browser.sessionId);
    expect((await user.get(`${path}?includeRevoked=true`)).body[1]).toMatchObject({
      isRevoked: true,
      revokedAt: expect.any(String),
    });
  },

  "another's sessions take iam/principals:read to see and :write to revoke": async (ordna) => {
    const [target, reader, writer] = await Promise.all(
      [[], ['iam/principals:read'], ['iam/principals:write']].map((aces) => ordna.userWith(aces)),
    );
    const { sessionId } = (await target.get('/resources/me')).body;
    const path = `${pathOf(target)}/sessions`;
    expect([(await writer.get(path)).status, (await reader.get(path)).status]).toEqual([403, 200]);
    expect((await reader.delete(`${path}/${sessionId}`)).status).toBe(403);
    expect((await reader.delete(`${pathOf(reader)}/sessions/${sessionId}`)).status).toBe(404);
    expect((await writer.delete(`${path}/${randomUUID()}`)).status).toBe(404);
    expect(await statusOfMe(target)).toBe(200);
    expect((await writer.delete(`${path}/${sessionId}`)).status).toBe(204);
    expect(await statusOfMe(target)).toBe(401);
  },

  'a refresh token is no access token, nor the other way round': async (ordna) => {
    const session = await signIn(ordna, ordna.credentials);
    expect(await statusOfMe(ordna.client(session.refreshToken))).toBe(401);
    expect((await session.post('/auth/refresh', { refreshToken: session.accessToken })).status).toBe(401);
  },

  '/resources/me shows the effective ACEs, which a scope narrows': async (ordna) => {
    const user = await ordna.userWith(['iam/roles:read']);
    await ordna.owner.put(`${pathOf(user)}/roles`, { roles: ['system:portal:full'] });
    expect((await user.get('/resources/me')).body).toMatchObject({
      id: user.id,
      email: user.email,
      aces: ['iam/roles:read', 'graph:*', 'actors:*', 'registry:*', 'signals:*', 'sendings:*'],
    });
    const script = await apiToken(ordna, user, { scope: 'graph/order:query iam' });
    expect((await script.get('/resources/me')).body.aces).toEqual(['iam/roles:read', 'graph/order:query']);
  },
};
