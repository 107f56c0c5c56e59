import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema } from '../value-schemas.js';
import { aclSchema, etagSchema, givenAclSchema } from './acl.js';
import { conditionalRoute, etagBody, iamRoute, readOnly } from './identities.js';
import { listQueryShape, pageShape } from './lists.js';
import { warningsShape } from './warnings.js';

const roleSchema = z.object({
  key: z.string(),
  description: z.string().nullable(),
  acl: aclSchema,
  isSystem: z.boolean(),
  createdAt: z.string(),
  etag: z.string(),
});

export type Role = z.output<typeof roleSchema>;

const PATH = '/resources/iam/roles';
const params = z.strictObject({ key: z.string().max(200) });

export const roleRoutes = {
  listRoles: defineRoute({
    ...iamRoute,
    name: 'listRoles',
    method: 'GET',
    path: PATH,
    summary: 'List roles',
    permission: 'iam/roles:read',
    query: z.strictObject({
      ...listQueryShape(['name', 'key', 'description', 'created', 'createdAt']),
      includeSystem: flagSchema,
    }),
    response: z.object({ roles: z.array(roleSchema), ...pageShape }),
  }),
  getRole: defineRoute({
    ...iamRoute,
    name: 'getRole',
    method: 'GET',
    path: `${PATH}/:key`,
    summary: 'Read a role',
    permission: 'iam/roles:read',
    params,
    response: roleSchema,
  }),
  putRole: defineRoute({
    ...conditionalRoute,
    name: 'putRole',
    method: 'PUT',
    path: `${PATH}/:key`,
    summary: 'Create or replace a custom role',
    permission: 'iam/roles:write',
    params,
    body: z.strictObject({
      key: z.string().optional(),
      description: z.string().max(1000).nullish(),
      acl: givenAclSchema.nullish(),
      etag: etagSchema,
      isSystem: readOnly,
      createdAt: readOnly,
      warnings: readOnly,
    }),
    response: roleSchema.extend(warningsShape),
  }),
  deleteRole: defineRoute({
    ...conditionalRoute,
    name: 'deleteRole',
    method: 'DELETE',
    path: `${PATH}/:key`,
    summary: 'Delete a custom role, and take it from all who hold it',
    permission: 'iam/roles:delete',
    params,
    body: etagBody,
    status: 204,
  }),
};
