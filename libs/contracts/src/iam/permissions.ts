import { z } from 'zod';
import { defineRoute } from '../operation.js';

const heldResourceSchema = z.object({
  resource: z.string().describe('Such as `graph/order`'),
  permissions: z.array(z.string()).describe('Such as `query`, `field:tags`, or `*` for all'),
});

export type HeldResource = z.output<typeof heldResourceSchema>;

export const permissionRoutes = {
  listPermissions: defineRoute({
    service: 'iam',
    access: 'session',
    name: 'listPermissions',
    method: 'GET',
    path: '/resources/me/permissions',
    summary: 'List the permissions that the caller holds, and so could grant',
    description: 'One that an attribute limits is listed. One that is held on a single id or key is not.',
    response: z.object({ resources: z.array(heldResourceSchema) }),
  }),
};
