import { z } from 'zod';
import { emailSchema } from '../iam/principals.js';
import { keyTextSchema } from '../nodes/values.js';
import { defineRoute } from '../operation.js';
import { flagSchema, jsonObjectSchema, uuidSchema } from '../value-schemas.js';
import { checkpointSchema } from './checkpoint.js';
import { ERASABLE_TYPES } from './messages.js';

const type = z.enum(ERASABLE_TYPES);

const traceSchema = z.object({
  type,
  id: z.string(),
  number: z.string(),
  isDeleted: z.boolean(),
  reason: z
    .enum(['current', 'former', 'linked', 'mentioned', 'shared'])
    .describe(
      "It has the value now, had it once, is linked to the customer's order, only has it in some text, or is linked to someone else's order too",
    ),
});

const findingsSchema = z.object({
  actors: z.array(traceSchema).describe("The customer's own"),
  others: z.array(traceSchema).describe("What may be someone else's, and is left for a person to judge"),
  emails: z.array(z.string()).describe("Of the invoice addresses of the customer's orders"),
  customerNumbers: z.array(z.string()).describe('Of those orders'),
  isComplete: z
    .boolean()
    .describe('False if the caller may erase only some actors, and so learns only of those'),
});

const mailSchema = z.object({
  sendingId: z.string(),
  category: z.string(),
  status: z.string(),
  createdAt: z.string(),
  dynamic: jsonObjectSchema.optional().describe('If the caller may read it'),
});

export type Trace = z.output<typeof traceSchema>;
export type CustomerFindings = z.output<typeof findingsSchema>;
export type HeldMail = z.output<typeof mailSchema>;
export type Customer = { email: string } | { customerNumber: string };

const common = { access: 'session', method: 'POST', permission: 'erasure:run' } as const;

export const erasureRoutes = {
  findCustomer: defineRoute({
    ...common,
    service: 'actors',
    name: 'findCustomer',
    path: '/resources/erasure/search',
    summary: "Find the actors that hold a customer's data, or once did",
    description: 'It reads the whole event log, so deleted actors are found too.',
    body: z
      .strictObject({ email: emailSchema.optional(), customerNumber: keyTextSchema.optional() })
      .refine((given) => Object.keys(given).length === 1, 'Expected either email or customerNumber'),
    response: findingsSchema,
  }),
  heldHistory: defineRoute({
    ...common,
    service: 'actors',
    name: 'heldHistory',
    method: 'GET',
    path: '/resources/erasure/:type/:id',
    summary: "Read an actor's history, also after its deletion",
    permission: 'erasure:run, actors/TYPE/ID:getCheckpoints',
    params: z.strictObject({ type, id: uuidSchema }),
    query: z.strictObject({
      after: uuidSchema.optional(),
      limit: z.coerce.number().int().min(1).max(10_000).optional(),
    }),
    response: z.object({ checkpoints: z.array(checkpointSchema) }),
  }),
  eraseMail: defineRoute({
    ...common,
    service: 'sendings',
    name: 'eraseMail',
    path: '/resources/erasure/mail',
    summary: 'Erase all mail to an address',
    query: z.strictObject({ preview: flagSchema.describe('Only list it') }),
    body: z.strictObject({ email: emailSchema }),
    response: z.object({ sendings: z.array(mailSchema) }),
  }),
};
