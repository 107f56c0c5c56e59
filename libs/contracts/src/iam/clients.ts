import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema } from '../value-schemas.js';
import {
  conditionalRoute,
  etagBody,
  givenIdentityShape,
  iamRoute,
  identityShape,
  idParams,
  nameSchema,
  readOnly,
} from './identities.js';
import { listQueryShape, pageShape } from './lists.js';
import { warningsShape } from './warnings.js';

const grantTypeSchema = z.enum(['authorization_code', 'refresh_token', 'client_credentials']);
const clientTypeSchema = z.string().regex(/^[\w-]{1,50}$/, 'Expected a word such as service_account');

// A browser would run these, or read the user's files, in place of calling the client.
const UNSAFE_SCHEME = /^(javascript|data|vbscript|file|blob|about):/i;
const redirectUriSchema = z
  .string()
  .max(2000)
  .refine(
    (uri) => URL.canParse(uri) && !/[#\s\p{C}]/u.test(uri) && !UNSAFE_SCHEME.test(uri),
    "Expected an absolute URI without a fragment, for the web or in an app's own scheme",
  );

export const clientPropertiesSchema = z.object({
  name: nameSchema.nullish(),
  description: z.string().max(1000).nullish(),
  clientType: clientTypeSchema.nullish(),
  redirectUris: z.array(redirectUriSchema).max(50).nullish(),
  grantTypes: z.array(grantTypeSchema).max(10).nullish(),
  scopes: z.array(z.string()).max(100).nullish().describe("ACEs that bound all of the client's tokens"),
});

const givenClientSchema = z.strictObject({
  ...clientPropertiesSchema.shape,
  ...givenIdentityShape,
  type: clientTypeSchema.optional().describe('Any value but `client` is taken as `clientType`'),
  hasSecret: readOnly,
  isSystem: readOnly,
});

export const clientSchema = z.object({
  ...identityShape,
  type: z.literal('client'),
  description: z.string().nullable(),
  clientType: z.string(),
  redirectUris: z.array(z.string()),
  grantTypes: z.array(grantTypeSchema),
  scopes: z.array(z.string()),
  hasSecret: z.boolean(),
  isSystem: z.boolean(),
});

export type IamClient = z.output<typeof clientSchema>;
export type GivenClient = z.output<typeof givenClientSchema>;

const PATH = '/resources/iam/clients';
const write = {
  ...conditionalRoute,
  permission: 'iam/clients:write',
  params: idParams,
  response: clientSchema,
};

export const clientRoutes = {
  listClients: defineRoute({
    ...iamRoute,
    name: 'listClients',
    method: 'GET',
    path: PATH,
    summary: 'List clients',
    permission: 'iam/clients:read',
    query: z.strictObject({
      ...listQueryShape(['name', 'type', 'created', 'createdAt', 'lastActiveAt', 'suspendedAt']),
      type: z.string().optional().describe('A `clientType`, such as `service_account`'),
      includeSuspended: flagSchema,
    }),
    response: z.object({ clients: z.array(clientSchema), ...pageShape }),
  }),
  getClient: defineRoute({
    ...iamRoute,
    name: 'getClient',
    method: 'GET',
    path: `${PATH}/:id`,
    summary: 'Read a client',
    permission: 'iam/clients:read',
    params: idParams,
    response: clientSchema,
  }),
  putClient: defineRoute({
    ...write,
    name: 'putClient',
    method: 'PUT',
    path: `${PATH}/:id`,
    summary: 'Create or replace a client',
    body: givenClientSchema,
    response: clientSchema.extend(warningsShape),
  }),
  deleteClient: defineRoute({
    ...conditionalRoute,
    name: 'deleteClient',
    method: 'DELETE',
    path: `${PATH}/:id`,
    summary: 'Delete a client and end every session that came through it',
    permission: 'iam/clients:delete',
    params: idParams,
    body: etagBody,
    status: 204,
  }),
  suspendClient: defineRoute({
    ...write,
    name: 'suspendClient',
    method: 'POST',
    path: `${PATH}/:id/suspend`,
    summary: 'Suspend a client and end every session that came through it',
    body: etagBody,
  }),
  reactivateClient: defineRoute({
    ...write,
    name: 'reactivateClient',
    method: 'POST',
    path: `${PATH}/:id/reactivate`,
    summary: 'Let a suspended client get tokens again',
    body: etagBody,
  }),
  renewClientSecret: defineRoute({
    ...write,
    name: 'renewClientSecret',
    method: 'POST',
    path: `${PATH}/:id/secret`,
    summary: 'Give a client a new secret, which is shown this once',
    description: "The old secret stops working, and the client's own sessions end.",
    body: etagBody,
    response: z.object({
      clientId: z.string(),
      secret: z.string(),
      clientSecret: z.string().describe('The same, under the name that OAuth libraries use'),
    }),
  }),
};
