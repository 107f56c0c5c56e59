import { OPENID_SCOPES, parseScope } from '#access';
import { ApiError } from '#contracts';
import { errors, type Client, type Configuration, type KoaContextWithOIDC } from 'oidc-provider';
import type { Lifetimes } from '../sessions/lifetimes.js';
import { CLAIMS_BY_SCOPE } from './account-claims.js';
import { PAGE_HEADERS, problemPage } from './pages.js';

export const SIGN_IN_COOKIE = 'ordna_sign_in';

const GRANT_SECONDS = 100 * 365 * 24 * 3600;
const OFF = { enabled: false };

/** All of the provider's configuration but its storage and keys. */
export function providerConfiguration(
  issuer: string,
  lifetimes: Lifetimes,
  mayIntrospectAll: (client: Client) => Promise<boolean>,
): Configuration {
  return {
    routes: {
      authorization: '/oauth/authorize',
      token: '/oauth/token',
      revocation: '/oauth/revoke',
      introspection: '/oauth/introspect',
      jwks: '/oauth/jwks',
    },
    discovery: { userinfo_endpoint: `${issuer}/oauth/userinfo` },
    responseTypes: ['code'],
    clientAuthMethods: ['client_secret_basic', 'client_secret_post', 'none'],
    pkce: { required: () => true },
    scopes: OPENID_SCOPES,
    claims: CLAIMS_BY_SCOPE,
    cookies: {
      names: { interaction: SIGN_IN_COOKIE, resume: 'ordna_resume', session: 'ordna_unused' },
      // The provider gives its other cookies the paths of their own pages.
      long: { httpOnly: true, sameSite: 'lax', path: new URL(`${issuer}/`).pathname },
    },
    interactions: { url: (_context, { uid }) => `${issuer}/oauth/sign-in/${uid}` },
    expiresWithSession: () => false,
    issueRefreshToken: (_context, client) => client.grantTypeAllowed('refresh_token'),
    rotateRefreshToken: true,
    clockTolerance: 0,
    clientBasedCORS: (_context, origin, client) =>
      origin !== 'null' &&
      [issuer, ...(client.redirectUris ?? [])].some((uri) => URL.parse(uri)?.origin === origin),
    ttl: {
      AccessToken: lifetimes.accessTokenSeconds,
      ClientCredentials: lifetimes.accessTokenSeconds,
      IdToken: lifetimes.accessTokenSeconds,
      RefreshToken: lifetimes.refreshTokenSeconds,
      AuthorizationCode: 60,
      Interaction: lifetimes.signInSeconds,
      Session: 1,
      // In effect unlimited: the token adapter ends a grant when its session ends.
      Grant: GRANT_SECONDS,
    },
    features: {
      devInteractions: OFF,
      dPoP: OFF,
      pushedAuthorizationRequests: OFF,
      rpInitiatedLogout: OFF,
      userinfo: OFF,
      clientCredentials: { enabled: true },
      introspection: {
        enabled: true,
        allowedPolicy: (_context, client, token) =>
          token.clientId === client.clientId || mayIntrospectAll(client),
      },
      revocation: {
        enabled: true,
        allowedPolicy: (_context, client, token) => token.clientId === client.clientId,
      },
      // oidc-provider drops unknown scopes, such as ACEs, unless a resource server declares them.
      resourceIndicators: {
        enabled: true,
        defaultResource: () => issuer,
        useGrantedResource: () => true,
        getResourceServerInfo(context, resource) {
          if (resource !== issuer) throw new errors.InvalidTarget();
          return { scope: scopeOf(context), accessTokenFormat: 'opaque' };
        },
      },
    },
    renderError(context, { error, error_description: description }) {
      context.set(PAGE_HEADERS);
      context.body = problemPage(description ?? error);
    },
  };
}

/** Any well-formed ACE is a scope, since a scope can only take rights away. */
function scopeOf({ oidc }: KoaContextWithOIDC): string {
  const { params = {}, entities, route } = oidc;
  const requested = typeof params.scope === 'string' ? params.scope : '';
  // oidc-provider refuses an empty scope, and may drop `offline_access` before it checks.
  if (route === 'authorization' && requested.replaceAll('offline_access', '').trim() === '')
    params.scope = '*';
  const scope =
    (entities.AuthorizationCode ?? entities.RefreshToken)?.scope ??
    (params.scope as string | undefined) ??
    '';
  try {
    parseScope(scope);
  } catch (error) {
    throw error instanceof ApiError
      ? new errors.InvalidScope('a scope must be a list of ACEs', scope)
      : error;
  }
  return scope;
}
