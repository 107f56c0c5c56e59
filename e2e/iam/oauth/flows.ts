import { startOrdna } from '#testing';
import * as oidc from 'openid-client';
import { Browser } from '../browser.js';
import { createClient, statusOfMe } from '../iam-api.js';

// Never called: the test's browser stops where a redirect leaves Ordna.
export const CALLBACK = 'https://app.example/callback';

/** What the tests of this folder share, once `startSystem` has run. */
export let ordna, user, app;

export async function startSystem() {
  ordna = await startOrdna({ replicas: { iam: 2 } });
  user = await ordna.userWith(['graph', 'registry:read']);
  app = await register({
    name: 'Shop <script>alert(1)</script>',
    redirectUris: [CALLBACK, 'myapp://callback'],
  });
}

export const discover = (id, authentication, url = ordna.url) =>
  oidc.discovery(new URL(url), id, undefined, authentication, {
    execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
  });

export async function register(body, { isConfidential = false } = {}) {
  const client = await createClient(ordna.owner, body);
  const secret = isConfidential && (await ordna.owner.post(`${client.path}/secret`)).body.secret;
  return {
    ...client,
    secret,
    config: await discover(client.id, secret ? oidc.ClientSecretBasic(secret) : oidc.None()),
  };
}

export async function begin(config, parameters = {}) {
  const checks = { pkceCodeVerifier: oidc.randomPKCECodeVerifier(), expectedState: oidc.randomState() };
  const url = oidc.buildAuthorizationUrl(config, {
    redirect_uri: CALLBACK,
    code_challenge: await oidc.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
    state: checks.expectedState,
    ...parameters,
  });
  const browser = new Browser();
  const page = await browser.open(url);
  return {
    browser,
    page,
    signIn: ({ email, password }, headers) => browser.submit(page, { email, password }, headers),
    trade: ({ leftFor }, changes) => oidc.authorizationCodeGrant(config, leftFor, { ...checks, ...changes }),
  };
}

export async function authorize(config, parameters, as = user) {
  const flow = await begin(config, parameters);
  return flow.trade(await flow.signIn(as));
}

export const statusWith = (tokens) => statusOfMe(ordna.client(tokens.access_token));
export const acesOf = async (tokens) =>
  (await ordna.client(tokens.access_token).get('/resources/me')).body.aces;
export const INVALID_GRANT = { error: 'invalid_grant' };
