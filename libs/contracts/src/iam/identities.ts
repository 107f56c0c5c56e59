import { z } from 'zod';
import { jsonObjectSchema, uuidSchema } from '../value-schemas.js';
import { accessAttributesSchema, aclSchema, etagSchema, givenAclSchema, roleKeysSchema } from './acl.js';

export const idParams = z.strictObject({ id: uuidSchema });
export const nameSchema = z.string().min(1).max(200);

/** A field that is accepted and ignored, so that a client can send back a resource as it read it. */
export const readOnly = z.unknown().optional().describe('Read-only, and ignored');

export const givenIdentityShape = {
  id: uuidSchema.optional(),
  properties: jsonObjectSchema
    .optional()
    .describe('The properties that may also stand flat, and custom ones'),
  roles: roleKeysSchema.nullish(),
  acl: givenAclSchema.nullish(),
  accessAttributes: accessAttributesSchema.nullish(),
  etag: etagSchema,
  suspendedAt: readOnly,
  lastActiveAt: readOnly,
  createdAt: readOnly,
  warnings: readOnly,
};

export type GivenIdentity = z.output<z.ZodObject<typeof givenIdentityShape>>;

export const identityShape = {
  id: z.string(),
  name: z.string().nullable(),
  properties: jsonObjectSchema,
  roles: z.array(z.string()),
  acl: aclSchema,
  accessAttributes: accessAttributesSchema,
  suspendedAt: z.string().nullable(),
  lastActiveAt: z.string().nullable(),
  createdAt: z.string(),
  etag: z.string(),
};
