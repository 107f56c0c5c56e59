import * as oidc from 'openid-client';
import { Browser } from '../browser.js';
import { login, pathOf, withTemporaryPassword } from '../iam-api.js';
import { app, authorize, begin, CALLBACK, INVALID_GRANT, ordna, statusWith, user } from './flows.js';

export function signInPageTests() {
  test("keeps users' text as text, cannot be framed, and allows another try", async () => {
    const flow = await begin(app.config, { scope: 'graph/<i>' });
    const refused = await flow.signIn({ email: '"><img src=x>', password: 'wrong' });
    expect(refused.text).toContain('<p role="alert">The e-mail address or the password is wrong</p>');
    expect(refused.text).toContain('Shop &#60;script&#62;');
    expect(refused.text).not.toMatch(/<script|<img|<i>/);
    expect(refused.headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
    expect((await flow.signIn({ email: 'a\0b', password: 'x' })).status).toBe(400);
    expect((await flow.signIn(user)).leftFor.searchParams.has('code')).toBe(true);
  });

  test('refuses a form from another site or another browser', async () => {
    const [flow, other] = [await begin(app.config), await begin(app.config)];
    const fields = { email: user.email, password: user.password };
    expect((await flow.signIn(user, { origin: 'https://other.example' })).status).toBe(400);
    for (const browser of [new Browser(), other.browser])
      expect((await browser.submit(flow.page, fields)).status).toBe(400);
  });

  test('asks for the password every time, and can be cancelled', async () => {
    const flow = await begin(app.config);
    await flow.signIn(user);
    const parameters = {
      redirect_uri: CALLBACK,
      code_challenge: 'x'.repeat(43),
      code_challenge_method: 'S256',
    };
    const again = await flow.browser.open(oidc.buildAuthorizationUrl(app.config, parameters));
    const { leftFor } = await flow.browser.open(/href="([^"]+)">Cancel/.exec(again.text)[1]);
    expect(leftFor.searchParams.get('error')).toBe('access_denied');
  });

  test('has a temporary password replaced before it gives a code', async () => {
    const newcomer = await withTemporaryPassword(ordna);
    const flow = await begin(app.config);
    const form = await flow.signIn(newcomer);
    const choose = (newPassword, repeatedPassword = newPassword) =>
      flow.browser.submit(form, { newPassword, repeatedPassword });
    expect((await choose('Password123')).text).toContain('too common');
    expect((await choose('Xq7vLm2k', 'Xq7vLm2K')).text).toContain('differ');
    expect(await statusWith(await flow.trade(await choose('Xq7vLm2k')))).toBe(200);
    expect((await login(ordna, { ...newcomer, password: 'Xq7vLm2k' })).status).toBe(200);
  });

  test('tells an ended session nothing about the current password', async () => {
    const newcomer = await withTemporaryPassword(ordna);
    const flow = await begin(app.config);
    const form = await flow.signIn(newcomer);
    const { temporaryPassword } = (await ordna.owner.post(`${newcomer.path}/password/reset`)).body;
    for (const newPassword of [temporaryPassword, 'Xq7vLm2k'])
      expect((await flow.browser.submit(form, { newPassword })).text).toContain('This sign-in has expired');
  });

  test('tells of a suspension, which also voids codes and refresh tokens for good', async () => {
    const leaver = await ordna.userWith([]);
    const [tokens, flow] = [await authorize(app.config, {}, leaver), await begin(app.config)];
    const back = await flow.signIn(leaver);
    await ordna.owner.post(`${pathOf(leaver)}/suspend`);
    expect((await (await begin(app.config)).signIn(leaver)).text).toContain('Account has been suspended');
    await ordna.owner.post(`${pathOf(leaver)}/reactivate`);
    await expect(flow.trade(back)).rejects.toMatchObject(INVALID_GRANT);
    await expect(oidc.refreshTokenGrant(app.config, tokens.refresh_token)).rejects.toMatchObject(
      INVALID_GRANT,
    );
  });
}
