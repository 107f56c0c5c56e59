import { createSign, generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

export const CLIENT_SECRET = `company secret/+&${randomUUID()}`;
export const newKey = () => generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;

const LOGIN_PAGE = `<!doctype html><title>Company</title>
  <form method="post" action="ACTION"><label>Account <input name="account"></label><button>Enter</button></form>`;

/** The library's own store does the same, with a warning on the console. */
function memoryAdapter() {
  const stored = new Map();
  return {
    upsert: (id, payload) => void stored.set(id, payload),
    find: (id) => stored.get(id),
    findByUid: (uid) => stored.values().find((payload) => payload.uid === uid),
    consume: (id) => void (stored.get(id).consumed = true),
    destroy: (id) => void stored.delete(id),
    revokeByGrantId() {},
  };
}

/**
 * A company's own OpenID Connect provider, on loopback. `accounts` has the claims of each subject. As the standard has
 * it, they come from the userinfo endpoint, and not in the ID token. `forge` may change the next ID tokens.
 */
export async function startCompanyProvider(redirectUris) {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const [issuer, key] = [`http://127.0.0.1:${server.address().port}`, newKey()];
  const company = {
    issuer,
    accounts: new Map(),
    forge: undefined,
    definition: {
      name: 'Acme ID',
      issuer,
      clientId: 'ordna',
      clientSecret: CLIENT_SECRET,
      scopes: ['groups'],
      allowedDomains: ['acme.example'],
    },
    /** Adds an employee, whose claims can be changed in place. */
    hire(claims = {}) {
      const sub = randomUUID();
      company.accounts.set(sub, {
        sub,
        name: 'Ann Lee',
        email: `${sub}@acme.example`,
        email_verified: true,
        ...claims,
      });
      return company.accounts.get(sub);
    },
    stop: () => (server.closeAllConnections(), server.close()),
  };
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'ordna', client_secret: CLIENT_SECRET, redirect_uris: redirectUris }],
    adapter: () => memoryAdapter(),
    jwks: { keys: [key.export({ format: 'jwk' })] },
    cookies: { keys: [randomUUID()] },
    pkce: { required: () => true },
    claims: { email: ['email', 'email_verified'], profile: ['name'], groups: ['groups', 'channels'] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context, accountId) => ({ accountId, claims: () => company.accounts.get(accountId) }),
  });
  provider.use(async (context, next) => {
    await next();
    if (!company.forge || !context.body?.id_token) return;
    const [header, payload] = context.body.id_token.split('.');
    const { signedWith = key, ...changes } = company.forge;
    const claims = { ...JSON.parse(Buffer.from(payload, 'base64url')), ...changes };
    const signed = `${header}.${Buffer.from(JSON.stringify(claims)).toString('base64url')}`;
    context.body.id_token = `${signed}.${createSign('sha256').update(signed).sign(signedWith, 'base64url')}`;
  });

  const handle = provider.callback();
  server.on('request', async (request, response) => {
    if (!request.url.startsWith('/interaction/')) return handle(request, response);
    if (request.method === 'GET')
      return response
        .setHeader('content-type', 'text/html')
        .end(LOGIN_PAGE.replace('ACTION', issuer + request.url));
    const accountId = new URLSearchParams(Buffer.concat(await request.toArray()).toString()).get('account');
    if (!accountId) return provider.interactionFinished(request, response, { error: 'access_denied' });
    const grant = new provider.Grant({ accountId, clientId: 'ordna' });
    grant.addOIDCScope('openid email profile groups');
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  return company;
}
