import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema } from '../value-schemas.js';
import { collectionRoutes } from './collection-routes.js';
import { givenIdentityShape, identityShape, idParams, nameSchema, readOnly } from './identities.js';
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

const { list, get, put, remove, action } = collectionRoutes('clients', idParams, clientSchema);

export const clientRoutes = {
  listClients: defineRoute({
    ...list,
    name: 'listClients',
    summary: 'List clients',
    query: z.strictObject({
      ...listQueryShape(['name', 'type', 'created', 'createdAt', 'lastActiveAt', 'suspendedAt']),
      type: z.string().optional().describe('A `clientType`, such as `service_account`'),
      includeSuspended: flagSchema,
    }),
    response: z.object({ clients: z.array(clientSchema), ...pageShape }),
  }),
  getClient: defineRoute({ ...get, name: 'getClient', summary: 'Read a client' }),
  putClient: defineRoute({
    ...put,
    name: 'putClient',
    summary: 'Create or replace a client',
    body: givenClientSchema,
    response: clientSchema.extend(warningsShape),
  }),
  deleteClient: defineRoute({
    ...remove,
    name: 'deleteClient',
    summary: 'Delete a client and end every session that came through it',
  }),
  suspendClient: defineRoute({
    ...action('suspend'),
    name: 'suspendClient',
    summary: 'Suspend a client and end every session that came through it',
  }),
  reactivateClient: defineRoute({
    ...action('reactivate'),
    name: 'reactivateClient',
    summary: 'Let a suspended client get tokens again',
  }),
  renewClientSecret: defineRoute({
    ...action('secret'),
    name: 'renewClientSecret',
    summary: 'Give a client a new secret, which is shown this once',
    description: "The old secret stops working, and the client's own sessions end.",
    response: z.object({
      clientId: z.string(),
      secret: z.string(),
      clientSecret: z.string().describe('The same, under the name that OAuth libraries use'),
    }),
  }),
};
