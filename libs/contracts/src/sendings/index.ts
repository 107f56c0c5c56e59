import { z } from 'zod';
import { emailSchema } from '../iam/principals.js';
import { defineOperation, defineRoute } from '../operation.js';
import { jsonObjectSchema } from '../value-schemas.js';

const oneLine = (maxLength: number) =>
  z
    .string()
    .min(1)
    .max(maxLength)
    .regex(/^[^\p{Cc}\u2028\u2029]*$/u, 'Expected one line of text, without control characters');

const sendingSchema = z.strictObject({
  to: emailSchema,
  category: oneLine(100).describe('What kind of mail it is, such as `password_reset`'),
  subject: oneLine(500),
  bodyHtml: z.string().nullish(),
  bodyText: z.string().nullish(),
  dynamic: jsonObjectSchema.nullish().describe('Kept on the `sending` node'),
});

export type GivenSending = z.output<typeof sendingSchema>;

export const sendingRoutes = {
  create: defineRoute({
    service: 'sendings',
    access: 'session',
    name: 'create',
    method: 'POST',
    path: '/resources/sendings',
    summary: 'Queue an e-mail',
    description: "Its status is the graph's `sending` node.",
    permission: 'sendings:create',
    body: sendingSchema,
    status: 202,
    response: z.object({ sendingId: z.string() }),
  }),
};

export const sendingOperations = {
  /** Mail that Ordna itself sends. */
  queueMail: defineOperation({ service: 'sendings', name: 'queueMail', body: sendingSchema }),
  /** Erases the mail of the recipients that `iam` has queued in the table `recipient_erasures`. */
  eraseRecipients: defineOperation({
    service: 'sendings',
    name: 'eraseRecipients',
    response: z.object({ position: z.string() }),
  }),
};
