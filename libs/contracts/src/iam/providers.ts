import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { accessAttributesSchema, etagSchema, roleKeysSchema } from './acl.js';
import { collectionRoutes } from './collection-routes.js';
import { nameSchema, readOnly } from './identities.js';
import { listQueryShape, pageShape } from './lists.js';

export const PROVIDER_KEY = /^[a-z\d][\w-]{0,99}$/i;
export const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]'];

const params = z.strictObject({
  key: z.string().regex(PROVIDER_KEY, 'Expected up to 100 letters, digits, _ and -'),
});

const issuerSchema = z
  .string()
  .max(500)
  .refine((text) => {
    const url = URL.parse(text);
    if (!url || url.username || url.password || /[?#\s\p{C}]/u.test(text)) return false;
    return url.protocol === 'https:' || (url.protocol === 'http:' && LOOPBACK_NAMES.includes(url.hostname));
  }, 'Expected an https URL without a query')
  // openid-client does not compare the issuer with the address of a document that is named directly.
  .refine((text) => !text.includes('/.well-known/'), 'Expected the issuer itself, without /.well-known/');

const claimSchema = z
  .string()
  .min(1)
  .max(200)
  .describe('Its name, or a dotted path such as `realm_access.roles`');

const mappingSchema = z
  .strictObject({
    claim: claimSchema.optional().describe('Without it, the mapping applies to everyone'),
    value: z.string().max(500).optional().describe('What the claim is or holds. The default is `true`'),
    roles: roleKeysSchema.default([]),
    accessAttributes: accessAttributesSchema.default({}),
  })
  .refine(({ claim, value }) => claim !== undefined || value === undefined, 'A value needs a claim');

const definitionSchema = z.strictObject({
  name: nameSchema.describe('The sign-in pages show it'),
  issuer: issuerSchema,
  clientId: z.string().min(1).max(500),
  clientAuthentication: z.enum(['client_secret_basic', 'client_secret_post']).default('client_secret_basic'),
  scopes: z
    .array(z.string().regex(/^[\x21\x23-\x5b\x5d-\x7e]{1,200}$/, 'Expected one scope'))
    .max(20)
    .default([])
    .describe('Asked for beside `openid`, `email` and `profile`'),
  allowedDomains: z
    .array(
      z
        .string()
        .max(253)
        .regex(/^[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)*$/u, 'Expected a domain such as example.com')
        .toLowerCase(),
    )
    .min(1, 'Expected at least one domain')
    .max(100),
  mappings: z.array(mappingSchema).max(200).default([]),
  attributeClaims: z
    .record(z.string().min(1).max(100), claimSchema)
    .default({})
    .describe('Access attributes that take their values from a claim'),
  sessionHours: z.int().min(1).max(8760).default(12).describe('After this, people must sign in again'),
});

const providerSchema = z.object({
  key: z.string(),
  ...definitionSchema.shape,
  hasSecret: z.boolean(),
  redirectUri: z.string().describe('Register it with the provider'),
  createdAt: z.string(),
  etag: z.string(),
});

export type ProviderDefinition = z.output<typeof definitionSchema>;
export type IdentityProvider = z.output<typeof providerSchema>;

const { list, get, put, remove } = collectionRoutes('providers', params, providerSchema);
const inBrowser = {
  service: 'iam',
  access: 'public',
  method: 'GET',
  params,
  headers: ['cookie', 'host', 'user-agent'],
  status: 303,
} as const;

export const providerRoutes = {
  listProviders: defineRoute({
    ...list,
    name: 'listProviders',
    summary: 'List the providers of company sign-in',
    query: z.strictObject(listQueryShape(['name', 'key', 'created', 'createdAt'])),
    response: z.object({ providers: z.array(providerSchema), ...pageShape }),
  }),
  getProvider: defineRoute({ ...get, name: 'getProvider', summary: 'Read a provider' }),
  putProvider: defineRoute({
    ...put,
    name: 'putProvider',
    summary: 'Create or replace an OpenID Connect provider',
    description: 'It admits nobody who holds more than the caller does now.',
    body: definitionSchema.extend({
      key: z.string().optional(),
      name: nameSchema.optional().describe('The sign-in pages show it. The default is the key'),
      clientSecret: z
        .string()
        .min(1)
        .max(2000)
        .nullish()
        .describe('Left out, the secret is kept. Null removes it'),
      etag: etagSchema,
      hasSecret: readOnly,
      redirectUri: readOnly,
      createdAt: readOnly,
    }),
  }),
  deleteProvider: defineRoute({
    ...remove,
    name: 'deleteProvider',
    summary: 'Delete a provider and end the sign-ins that came through it',
  }),
  offeredProviders: defineRoute({
    service: 'iam',
    access: 'public',
    name: 'offeredProviders',
    method: 'GET',
    path: '/auth/providers',
    summary: 'List the providers that a sign-in page can offer',
    response: z.object({ providers: z.array(z.object({ key: z.string(), name: z.string() })) }),
  }),
  startCompanySignIn: defineRoute({
    ...inBrowser,
    name: 'startCompanySignIn',
    path: '/auth/providers/:key/start',
    summary: 'Send a browser to a provider, to sign in to the console',
    query: z.strictObject({
      state: z
        .string()
        .regex(/^[\w-]{0,100}$/, 'Expected up to 100 letters and digits')
        .default(''),
    }),
  }),
  finishCompanySignIn: defineRoute({
    ...inBrowser,
    name: 'finishCompanySignIn',
    path: '/auth/providers/:key/callback',
    summary: 'Return from a provider',
    query: z.looseObject({}),
  }),
};
