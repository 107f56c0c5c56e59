import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema, jsonObjectSchema } from '../value-schemas.js';
import { etagSchema, givenAclSchema, roleKeysSchema } from './acl.js';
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
});

export type Principal = z.output<typeof principalSchema>;

const PATH = '/resources/iam/principals';
const write = {
  ...conditionalRoute,
  permission: 'iam/principals:write',
  params: idParams,
  response: principalSchema,
};
const writeRights = { ...write, response: principalSchema.extend(warningsShape) };

export const principalRoutes = {
  listPrincipals: defineRoute({
    ...iamRoute,
    name: 'listPrincipals',
    method: 'GET',
    path: PATH,
    summary: 'List principals',
    permission: 'iam/principals:read',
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
  getPrincipal: defineRoute({
    ...iamRoute,
    name: 'getPrincipal',
    method: 'GET',
    path: `${PATH}/:id`,
    summary: 'Read a principal',
    permission: 'iam/principals:read',
    params: idParams,
    response: principalSchema,
  }),
  putPrincipal: defineRoute({
    ...writeRights,
    name: 'putPrincipal',
    method: 'PUT',
    path: `${PATH}/:id`,
    summary: 'Create or replace a principal',
    body: givenPrincipalSchema,
  }),
  patchPrincipal: defineRoute({
    ...writeRights,
    name: 'patchPrincipal',
    method: 'PATCH',
    path: `${PATH}/:id`,
    summary: 'Change part of a principal',
    description: 'It needs the ETag. Objects such as `settings` are merged, and null removes a key.',
    body: givenPrincipalSchema,
  }),
  deletePrincipal: defineRoute({
    ...conditionalRoute,
    name: 'deletePrincipal',
    method: 'DELETE',
    path: `${PATH}/:id`,
    summary: 'Delete a principal and erase its personal data',
    permission: 'iam/principals:delete',
    params: idParams,
    body: etagBody,
    status: 204,
  }),
  suspendPrincipal: defineRoute({
    ...write,
    name: 'suspendPrincipal',
    method: 'POST',
    path: `${PATH}/:id/suspend`,
    summary: 'Suspend a principal and end its sessions',
    body: etagBody,
  }),
  reactivatePrincipal: defineRoute({
    ...write,
    name: 'reactivatePrincipal',
    method: 'POST',
    path: `${PATH}/:id/reactivate`,
    summary: 'Let a suspended principal sign in again',
    body: etagBody,
  }),
  putPrincipalRoles: defineRoute({
    ...writeRights,
    name: 'putPrincipalRoles',
    method: 'PUT',
    path: `${PATH}/:id/roles`,
    summary: "Replace a principal's roles",
    body: z.strictObject({ roles: roleKeysSchema, etag: etagSchema }),
  }),
  putPrincipalAcl: defineRoute({
    ...writeRights,
    name: 'putPrincipalAcl',
    method: 'PUT',
    path: `${PATH}/:id/acl`,
    summary: "Replace a principal's own ACL",
    body: z.strictObject({ acl: givenAclSchema, etag: etagSchema }),
  }),
  resetPassword: defineRoute({
    ...write,
    name: 'resetPassword',
    method: 'POST',
    path: `${PATH}/:id/password/reset`,
    summary: 'Give a principal a temporary password and end its sessions',
    body: etagBody,
    response: z.object({ temporaryPassword: z.string(), expiresAt: z.string() }),
  }),
};
