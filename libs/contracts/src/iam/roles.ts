import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema } from '../value-schemas.js';
import { aclSchema, etagSchema, givenAclSchema } from './acl.js';
import { collectionRoutes } from './collection-routes.js';
import { readOnly } from './identities.js';
import { listQueryShape, pageShape } from './lists.js';
import { warningsShape } from './warnings.js';

const roleSchema = z.object({
  key: z.string(),
  description: z.string().nullable(),
  acl: aclSchema,
  requiresSecondFactor: z.boolean(),
  isSystem: z.boolean(),
  createdAt: z.string(),
  etag: z.string(),
});

export type Role = z.output<typeof roleSchema>;

const params = z.strictObject({ key: z.string().max(200) });
const { list, get, put, remove } = collectionRoutes('roles', params, roleSchema);

export const roleRoutes = {
  listRoles: defineRoute({
    ...list,
    name: 'listRoles',
    summary: 'List roles',
    query: z.strictObject({
      ...listQueryShape(['name', 'key', 'description', 'created', 'createdAt']),
      includeSystem: flagSchema,
    }),
    response: z.object({ roles: z.array(roleSchema), ...pageShape }),
  }),
  getRole: defineRoute({ ...get, name: 'getRole', summary: 'Read a role' }),
  putRole: defineRoute({
    ...put,
    name: 'putRole',
    summary: 'Create or replace a custom role',
    body: z.strictObject({
      key: z.string().optional(),
      description: z.string().max(1000).nullish(),
      acl: givenAclSchema.nullish(),
      requiresSecondFactor: z.boolean().nullish().describe('If it is left out, the role keeps what it has'),
      etag: etagSchema,
      isSystem: readOnly,
      createdAt: readOnly,
      warnings: readOnly,
    }),
    response: roleSchema.extend(warningsShape),
  }),
  deleteRole: defineRoute({
    ...remove,
    name: 'deleteRole',
    summary: 'Delete a custom role, and take it from all who hold it',
  }),
};
