import { z } from 'zod';
import { jsonObjectSchema, uuidSchema } from '../value-schemas.js';
import { command, declareNode } from './declaration.js';
import { amountSchema } from './values.js';

export const ADJUSTMENT_KINDS = ['discount', 'tax', 'fee', 'unexplained'] as const;
export type AdjustmentKind = (typeof ADJUSTMENT_KINDS)[number];

export const adjustment = declareNode({
  set: 'adjustments',
  partOf: ['order'],
  yields: true,
  fields: {
    kind: ADJUSTMENT_KINDS,
    amount: 'number',
    description: 'text?',
    channelKey: 'text?',
    dynamic: 'dynamic',
  },
  amounts: ['amount'],
  erases: ['dynamic'],
  commands: [
    command('createAdjustment', {
      adjustmentId: uuidSchema.nullish(),
      kind: z.enum(ADJUSTMENT_KINDS),
      amount: amountSchema.describe('What it adds to the total, so a discount is negative'),
      description: z.string().nullish(),
      dynamic: jsonObjectSchema.nullish(),
    }),
    command('deleteAdjustment', { adjustmentId: uuidSchema }),
  ],
});
