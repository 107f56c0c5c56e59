import { bodyOf } from '#testing';
import { hash } from 'node:crypto';
import { Browser } from '../iam/browser.js';
import { listed, newId, REDIRECT } from './known-values.js';

const VERIFIER = 'v'.repeat(43);

/** Registers a client that a user signs in to. Gives its header, and the values that its forms can hold. */
export async function oauthValues(ordna) {
  // A new one, since generated passwords may have had the sign-ins of an earlier user throttled.
  const { email, password } = await ordna.userWith(['graph']);
  const id = newId();
  const path = `/resources/iam/clients/${id}`;
  const grantTypes = ['authorization_code', 'refresh_token', 'client_credentials'];
  bodyOf(await ordna.owner.put(path, { name: 'App', redirectUris: [REDIRECT], grantTypes, acl: ['graph'] }));
  const { secret } = bodyOf(await ordna.owner.post(`${path}/secret`));
  const authorization = `Basic ${btoa(`${id}:${secret}`)}`;

  const newCode = async () => {
    const query = new URLSearchParams({
      client_id: id,
      response_type: 'code',
      redirect_uri: REDIRECT,
      code_challenge: hash('sha256', VERIFIER, 'base64url'),
      code_challenge_method: 'S256',
      scope: 'openid graph',
    });
    const browser = new Browser();
    const page = await browser.open(`${ordna.url}/oauth/authorize?${query}`);
    return (await browser.submit(page, { email, password })).leftFor.searchParams.get('code');
  };
  const proof = { code_verifier: VERIFIER, redirect_uri: REDIRECT };
  const form = new URLSearchParams({ grant_type: 'authorization_code', code: await newCode(), ...proof });
  const headers = { authorization, 'content-type': 'application/x-www-form-urlencoded' };
  const tokens = bodyOf(await ordna.client().post('/oauth/token', String(form), headers));

  const known = {
    ...listed({ client_id: id, client_secret: secret, code: await newCode(), ...proof }),
    ...listed({ response_type: 'code', code_challenge: 'c'.repeat(43), code_challenge_method: 'S256' }),
    refresh_token: [tokens.refresh_token],
    token: [tokens.access_token, tokens.refresh_token],
    token_type_hint: ['access_token', 'refresh_token'],
    scope: ['graph', 'openid', 'graph/order:query'],
  };
  return { known, authorization };
}
