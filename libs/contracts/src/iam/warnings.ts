import { z } from 'zod';

const warningSchema = z.object({
  code: z.enum([
    'UNKNOWN_RESOURCE',
    'UNKNOWN_PERMISSION',
    'UNKNOWN_FIELD',
    'UNKNOWN_ATTRIBUTE',
    'UNCONFINED_GRANT',
  ]),
  message: z.string(),
  path: z.string().describe('Its place in the answer'),
});

export const warningsShape = {
  warnings: z
    .array(warningSchema)
    .optional()
    .describe('What was saved but is likely a mistake. Left out if there is none'),
};

export type AccessWarning = z.output<typeof warningSchema>;

/** A saved principal, client or role, with any warnings about its rights. */
export type Warned<Item> = Item & { warnings?: AccessWarning[] };
