import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema, uuidSchema } from '../value-schemas.js';
import { aclEntrySchema } from './acl.js';
import { clientSchema } from './clients.js';
import { iamRoute } from './collection-routes.js';
import { idParams } from './identities.js';
import { codeSchema, passwordSchema } from './passwords.js';
import { principalSchema } from './principals.js';

const MAX_LISTED_SESSIONS = 20_000;

const signInSchema = z.object({
  accessToken: z.string(),
  refreshToken: z.string(),
  expiresIn: z.int().describe('Seconds until the access token expires'),
  sessionId: z.string(),
  passwordChangeRequired: z.boolean(),
});

const sessionSchema = z.object({
  id: z.string(),
  type: z.enum(['interactive', 'api']),
  createdAt: z.string(),
  accessTokenExpiresAt: z.string().nullable(),
  isCurrent: z.boolean(),
  isRevoked: z.boolean(),
  revokedAt: z.string().nullable(),
  clientId: z.string().nullable(),
  clientName: z.string().nullable(),
  description: z.string().nullable(),
});

const callerShape = {
  sessionId: z.string(),
  aces: z.array(z.string()).describe("The identity's own ACEs and its roles', narrowed by the token's scope"),
  effectiveAcl: z.object({ entries: z.array(aclEntrySchema) }).describe('The same, as entries'),
};
const meSchema = z.union([principalSchema.extend(callerShape), clientSchema.extend(callerShape)]);

export type SignIn = z.output<typeof signInSchema>;
export type SessionInfo = z.output<typeof sessionSchema>;
export type Me = z.output<typeof meSchema>;

export const sessionRoutes = {
  login: defineRoute({
    service: 'iam',
    access: 'public',
    name: 'login',
    method: 'POST',
    path: '/auth/login',
    summary: 'Sign in with an e-mail address and a password',
    headers: ['user-agent'],
    body: z.strictObject({
      email: z.string().max(320),
      password: passwordSchema,
      code: codeSchema.nullish(),
    }),
    response: signInSchema,
  }),
  refresh: defineRoute({
    service: 'iam',
    access: 'public',
    name: 'refresh',
    method: 'POST',
    path: '/auth/refresh',
    summary: 'Trade a refresh token for new tokens',
    description: 'A refresh token works once. Using it again ends its session.',
    body: z.strictObject({ refreshToken: z.string().max(512) }),
    response: signInSchema,
  }),
  logout: defineRoute({
    service: 'iam',
    access: 'any-session',
    name: 'logout',
    method: 'POST',
    path: '/auth/logout',
    summary: 'End the current session',
    status: 204,
  }),
  me: defineRoute({
    ...iamRoute,
    name: 'me',
    method: 'GET',
    path: '/resources/me',
    summary: 'Read the caller, with its effective ACEs',
    response: meSchema,
  }),
  createApiToken: defineRoute({
    ...iamRoute,
    name: 'createApiToken',
    method: 'POST',
    path: '/resources/me/tokens',
    summary: 'Create a token for scripts',
    description: 'It never allows more than the token that creates it.',
    body: z.strictObject({
      description: z.string().min(1).max(200),
      scope: z
        .union([z.string().max(8000), z.array(z.string()).max(100)])
        .nullish()
        .describe('ACEs, separated by spaces or as a list'),
      expiresAt: z.iso.datetime({ offset: true }).nullish(),
    }),
    response: z.object({ token: z.string(), sessionId: z.string(), expiresAt: z.string().nullable() }),
  }),
  listSessions: defineRoute({
    ...iamRoute,
    name: 'listSessions',
    method: 'GET',
    path: '/resources/iam/principals/:id/sessions',
    summary: "List a principal's active sessions, newest first",
    permission:
      "iam/principals:read, unless they are the caller's own (a scoped token then sees only its current one)",
    params: idParams,
    query: z.strictObject({
      includeRevoked: flagSchema,
      limit: z.coerce.number().int().min(1).max(MAX_LISTED_SESSIONS).default(MAX_LISTED_SESSIONS),
      after: uuidSchema.optional().describe('The id of the last session of the previous page'),
    }),
    response: z.array(sessionSchema),
  }),
  revokeSession: defineRoute({
    ...iamRoute,
    name: 'revokeSession',
    method: 'DELETE',
    path: '/resources/iam/principals/:id/sessions/:sessionId',
    summary: 'End a session',
    permission: "iam/principals:write, unless it is the caller's own (for a scoped token, its current one)",
    params: idParams.extend({ sessionId: uuidSchema }),
    status: 204,
  }),
};
