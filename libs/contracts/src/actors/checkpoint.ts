import { z } from 'zod';

export const checkpointSchema = z.object({
  checkpointId: z.uuid(),
  timestamp: z.iso.datetime(),
  identityId: z.uuid().nullable(),
  events: z.array(z.looseObject({ type: z.string(), v: z.int() })),
});

export type Checkpoint = z.output<typeof checkpointSchema>;
