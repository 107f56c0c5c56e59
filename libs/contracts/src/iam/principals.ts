import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema, jsonObjectSchema } from '../value-schemas.js';
import { etagSchema, givenAclSchema, roleKeysSchema } from './acl.js';
import { collectionRoutes } from './collection-routes.js';
import { givenIdentityShape, identityShape, idParams, nameSchema, readOnly } from './identities.js';
import { listQueryShape, pageShape } from './lists.js';
import { warningsShape } from './warnings.js';

/** One bare address: nothing in it could start a second address or a new header. */
export const emailSchema = z
  .string()
  .trim()
  .max(254)
  .regex(/^[^\s\p{C}@<>()[\]\\,;:"]+@[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)*$/u, 'Expected an e-mail address');

export const principalPropertiesSchema = z.object({
  name: nameSchema.nullish(),
  email: emailSchema.nullish(),
  phone: z
    .string()
    .max(50)
    .regex(/^[\s(]*\+?[\s().\p{Pd}/]*\d[\d\s().\p{Pd}/]*$/u, 'Expected a phone number')
    .nullish(),
  picture: z.string().max(2000).nullish(),
  settings: jsonObjectSchema.nullish(),
});

const givenPrincipalSchema = z.strictObject({
  ...principalPropertiesSchema.shape,
  ...givenIdentityShape,
  type: z.literal('principal').optional(),
  passwordLogin: readOnly,
  passwordExpiresAt: readOnly,
  hasSecondFactor: readOnly,
  linkedIssuers: readOnly,
});

export const principalSchema = z.object({
  ...identityShape,
  type: z.literal('principal'),
  email: z.string().nullable(),
  phone: z.string().nullable(),
  picture: z.string().nullable(),
  settings: jsonObjectSchema,
  passwordLogin: z.boolean(),
  passwordExpiresAt: z.string().nullable(),
  hasSecondFactor: z.boolean(),
  linkedIssuers: z.array(z.string()).describe('The providers at which it is bound to an account'),
});

export type Principal = z.output<typeof principalSchema>;

const { list, get, put, remove, action } = collectionRoutes('principals', idParams, principalSchema);
const putWithWarnings = { ...put, response: principalSchema.extend(warningsShape) };

export const principalRoutes = {
  listPrincipals: defineRoute({
    ...list,
    name: 'listPrincipals',
    summary: 'List principals',
    query: z.strictObject({
      ...listQueryShape(['name', 'email', 'created', 'createdAt', 'lastActiveAt', 'suspendedAt']),
      roles: z
        .union([z.string(), z.array(z.string())])
        .optional()
        .describe('Any of these; may be repeated'),
      role: z.string().optional(),
      rolePrefix: z.string().optional(),
      includeSuspended: flagSchema,
    }),
    response: z.object({ principals: z.array(principalSchema), ...pageShape }),
  }),
  getPrincipal: defineRoute({ ...get, name: 'getPrincipal', summary: 'Read a principal' }),
  putPrincipal: defineRoute({
    ...putWithWarnings,
    name: 'putPrincipal',
    summary: 'Create or replace a principal',
    body: givenPrincipalSchema,
  }),
  patchPrincipal: defineRoute({
    ...putWithWarnings,
    name: 'patchPrincipal',
    method: 'PATCH',
    summary: 'Change part of a principal',
    description: 'It needs the ETag. Objects such as `settings` are merged, and null removes a key.',
    body: givenPrincipalSchema,
  }),
  deletePrincipal: defineRoute({
    ...remove,
    name: 'deletePrincipal',
    summary: 'Delete a principal and erase its personal data',
  }),
  suspendPrincipal: defineRoute({
    ...action('suspend'),
    name: 'suspendPrincipal',
    summary: 'Suspend a principal and end its sessions',
  }),
  reactivatePrincipal: defineRoute({
    ...action('reactivate'),
    name: 'reactivatePrincipal',
    summary: 'Let a suspended principal sign in again',
  }),
  putPrincipalRoles: defineRoute({
    ...putWithWarnings,
    name: 'putPrincipalRoles',
    path: `${put.path}/roles`,
    summary: "Replace a principal's roles",
    body: z.strictObject({ roles: roleKeysSchema, etag: etagSchema }),
  }),
  putPrincipalAcl: defineRoute({
    ...putWithWarnings,
    name: 'putPrincipalAcl',
    path: `${put.path}/acl`,
    summary: "Replace a principal's own ACL",
    body: z.strictObject({ acl: givenAclSchema, etag: etagSchema }),
  }),
  resetSecondFactor: defineRoute({
    ...action('second-factor'),
    name: 'resetSecondFactor',
    method: 'DELETE',
    summary: "Remove a principal's second factor and end its sign-ins",
  }),
  unlinkProviders: defineRoute({
    ...action('providers'),
    name: 'unlinkProviders',
    method: 'DELETE',
    summary: "Forget a principal's accounts at providers, and the roles that came from them",
  }),
  resetPassword: defineRoute({
    ...action('password/reset'),
    name: 'resetPassword',
    summary: 'Give a principal a temporary password and end its sessions',
    response: z.object({ temporaryPassword: z.string(), expiresAt: z.string() }),
  }),
};
