// A page on an origin of its own, which signs in with openid-client and then uses our client.
/* global document, location */
import { OrdnaClient } from '#client';
import * as oidc from 'openid-client';

const { ordna: url, client: clientId } = document.body.dataset;
const config = await oidc.discovery(new URL(url), clientId, undefined, oidc.None(), {
  execute: [oidc.allowInsecureRequests],
});

function show(className, textContent) {
  document.body.append(Object.assign(document.createElement('p'), { className, textContent }));
}

async function signIn() {
  sessionStorage.verifier = oidc.randomPKCECodeVerifier();
  location.href = oidc.buildAuthorizationUrl(config, {
    redirect_uri: `${location.origin}/`,
    code_challenge: await oidc.calculatePKCECodeChallenge(sessionStorage.verifier),
    code_challenge_method: 'S256',
  });
}

async function followOrders(client) {
  for await (const { answer } of client.changes.live([{ edge: 'orders', count: true }]))
    show('count', `${answer.orders.totalCount} orders`);
}

async function followSignals(client) {
  for await (const event of client.signals.watch('erp')) show('signal', event.signal?.message ?? event.type);
}

if (location.search) {
  const tokens = await oidc.authorizationCodeGrant(config, new URL(location.href), {
    pkceCodeVerifier: sessionStorage.verifier,
  });
  const client = new OrdnaClient({ url, token: tokens.access_token });
  await client.actors.send('order', 'new', [
    { type: 'create', body: { currencyCode: 'SEK', taxIncluded: true } },
  ]);
  show('position', client.position);
  await Promise.all([followOrders(client), followSignals(client)]);
} else await signIn();
