import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { uuidSchema } from '../value-schemas.js';

const grantSchema = z.object({
  ace: z.string(),
  role: z.string().optional().describe("Left out for an entry of the identity's own ACL"),
});

const explanationSchema = z.object({
  allowed: z.boolean(),
  grants: z.array(grantSchema).describe('Those that allow it. Empty for a refusal'),
  reason: z.string(),
  nearest: grantSchema.optional().describe('For a refusal, the grant that comes closest'),
});

export type NamedGrant = z.output<typeof grantSchema>;
export type Explanation = z.output<typeof explanationSchema>;

export const explainRoutes = {
  explain: defineRoute({
    // That service can load any node, and holds the rules for writing as well.
    service: 'actors',
    access: 'session',
    name: 'explain',
    method: 'POST',
    path: '/resources/iam/explain',
    summary: 'Tell whether an identity may do something, and why',
    permission: 'iam/principals:read, or iam/clients:read for a client',
    body: z.strictObject({
      identityId: uuidSchema,
      resource: z.string().min(1).max(1000).describe('Such as `graph/order/O1001` or `registry/flags`'),
      permission: z.string().min(1).max(500).describe('Such as `query` or `field:invoiceAddress`'),
    }),
    response: explanationSchema,
  }),
};
