import * as oidc from 'openid-client';
import { acesOf, discover, ordna, register, statusWith } from './flows.js';

export function clientCredentialsTests() {
  const service = () => register({ acl: ['graph', 'signals'] }, { isConfidential: true });

  test("give the client's own rights, narrowed by the scope", async () => {
    const { id, config, secret } = await service();
    expect(await acesOf(await oidc.clientCredentialsGrant(config))).toEqual(['graph:*', 'signals:*']);
    const tokens = await oidc.clientCredentialsGrant(await discover(id, oidc.ClientSecretPost(secret)), {
      scope: 'graph/order iam',
    });
    expect((await ordna.client(tokens.access_token).get('/resources/me')).body).toMatchObject({
      id,
      type: 'client',
      aces: ['graph/order:*'],
    });
    await expect(oidc.clientCredentialsGrant(config, { scope: 'a//b' })).rejects.toMatchObject({
      error: 'invalid_scope',
    });
    await oidc.tokenRevocation(config, tokens.access_token);
    expect(await statusWith(tokens)).toBe(401);
  });

  test('need the secret itself', async () => {
    const [{ id }, withoutSecret] = [await service(), await register({ acl: ['graph'] })];
    const [{ hash }] = await ordna.database.query('select hash from credentials where identity_id = $1', [
      id,
    ]);
    for (const authentication of [oidc.None(), oidc.ClientSecretPost('wrong'), oidc.ClientSecretPost(hash)]) {
      await expect(oidc.clientCredentialsGrant(await discover(id, authentication))).rejects.toMatchObject({
        status: 401,
      });
    }
    await expect(oidc.clientCredentialsGrant(withoutSecret.config)).rejects.toMatchObject({ status: 400 });
  });

  test.each(['secret', 'suspend'])('stop working after POST …/%s', async (action) => {
    const { path, config } = await service();
    const tokens = await oidc.clientCredentialsGrant(config);
    expect(await statusWith(tokens)).toBe(200);
    await ordna.owner.post(`${path}/${action}`);
    expect(await statusWith(tokens)).toBe(401);
    await expect(oidc.clientCredentialsGrant(config)).rejects.toMatchObject({ status: 401 });
  });
}
