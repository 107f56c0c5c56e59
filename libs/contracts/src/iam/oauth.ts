import { z } from 'zod';
import { defineRoute } from '../operation.js';

const oauth = {
  service: 'iam',
  access: 'public',
  headers: ['accept', 'authorization', 'content-type', 'cookie', 'host', 'origin', 'user-agent'],
  rawBody: true,
  // OAuth has a server ignore the parameters that it does not know.
  query: z.looseObject({}),
} as const;

const optional = z.string().optional();
const params = z.strictObject({ uid: z.string().regex(/^[\w-]{1,100}$/) });
const clientCredentials = {
  client_id: optional.describe('Unless it is sent as HTTP Basic'),
  client_secret: optional.describe('Unless it is sent as HTTP Basic, or the client is public'),
};
const authorizationSchema = z.looseObject({
  client_id: optional,
  response_type: optional.describe('`code`'),
  redirect_uri: optional,
  code_challenge: optional,
  code_challenge_method: optional.describe('`S256`'),
  scope: optional.describe('ACEs, separated by spaces'),
  state: optional,
});
const FORM = 'The body is a form (application/x-www-form-urlencoded), and errors have the form of RFC 6749.';

/** The gateway passes these on like any other route, and oidc-provider answers them in `iam`. */
export const oauthRoutes = {
  discover: defineRoute({
    ...oauth,
    name: 'discover',
    method: 'GET',
    path: '/.well-known/openid-configuration',
    summary: 'Read the OpenID Connect configuration',
    response: z.looseObject({ issuer: z.string() }),
  }),
  discoverOauth: defineRoute({
    ...oauth,
    name: 'discoverOauth',
    method: 'GET',
    path: '/.well-known/oauth-authorization-server',
    summary: 'Read the OAuth configuration',
    response: z.looseObject({ issuer: z.string() }),
  }),
  signingKeys: defineRoute({
    ...oauth,
    name: 'signingKeys',
    method: 'GET',
    path: '/oauth/jwks',
    summary: 'Read the keys that sign ID tokens',
    response: z.object({ keys: z.array(z.looseObject({})) }),
  }),
  authorize: defineRoute({
    ...oauth,
    name: 'authorize',
    method: 'GET',
    path: '/oauth/authorize',
    summary: 'Start the authorization code flow in a browser',
    query: authorizationSchema,
    status: 303,
  }),
  authorizeByForm: defineRoute({
    ...oauth,
    name: 'authorizeByForm',
    method: 'POST',
    path: '/oauth/authorize',
    summary: 'Start the authorization code flow with a form',
    body: authorizationSchema,
    status: 303,
  }),
  showSignIn: defineRoute({
    ...oauth,
    name: 'showSignIn',
    method: 'GET',
    path: '/oauth/sign-in/:uid',
    summary: 'Show the sign-in page',
    params,
  }),
  submitSignIn: defineRoute({
    ...oauth,
    name: 'submitSignIn',
    method: 'POST',
    path: '/oauth/sign-in/:uid',
    summary: 'Submit the sign-in page',
    params,
    status: 303,
  }),
  resumeAuthorization: defineRoute({
    ...oauth,
    name: 'resumeAuthorization',
    method: 'GET',
    path: '/oauth/authorize/:uid',
    summary: 'Return from the sign-in page to the client',
    params,
    status: 303,
  }),
  issueToken: defineRoute({
    ...oauth,
    name: 'issueToken',
    method: 'POST',
    path: '/oauth/token',
    summary: 'Trade a code, a refresh token or client credentials for tokens',
    description: FORM,
    body: z.looseObject({
      grant_type: z.enum(['authorization_code', 'refresh_token', 'client_credentials']),
      code: optional.describe('For `authorization_code`'),
      code_verifier: optional.describe('For `authorization_code`'),
      redirect_uri: optional.describe('For `authorization_code`'),
      refresh_token: optional.describe('For `refresh_token`'),
      scope: optional.describe('ACEs, separated by spaces'),
      ...clientCredentials,
    }),
    response: z.object({
      access_token: z.string(),
      token_type: z.literal('Bearer'),
      expires_in: z.int(),
      refresh_token: optional,
      id_token: optional,
      scope: optional,
    }),
  }),
  introspectToken: defineRoute({
    ...oauth,
    name: 'introspectToken',
    method: 'POST',
    path: '/oauth/introspect',
    summary: 'Tell whether an OAuth token is active, and whose it is',
    description: `A client learns of its own tokens, or with \`iam/tokens:introspect\` of all. ${FORM}`,
    body: z.looseObject({ token: z.string(), token_type_hint: optional, ...clientCredentials }),
    response: z.looseObject({ active: z.boolean() }),
  }),
  revokeToken: defineRoute({
    ...oauth,
    name: 'revokeToken',
    method: 'POST',
    path: '/oauth/revoke',
    summary: 'End the session of an access token or a refresh token',
    description: FORM,
    body: z.looseObject({
      token: z.string(),
      token_type_hint: optional.describe('`access_token` or `refresh_token`'),
      ...clientCredentials,
    }),
  }),
};

const userinfo = {
  service: 'iam',
  access: 'session',
  path: '/oauth/userinfo',
  summary: "Read the claims that the token's scopes cover",
  response: z.object({
    sub: z.string(),
    name: optional,
    picture: optional,
    email: optional,
    phone_number: optional,
  }),
} as const;

export const userinfoRoutes = {
  userinfo: defineRoute({ ...userinfo, name: 'userinfo', method: 'GET' }),
  userinfoByPost: defineRoute({ ...userinfo, name: 'userinfoByPost', method: 'POST' }),
};
