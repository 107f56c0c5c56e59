import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { flagSchema } from '../value-schemas.js';
import { checkpointSchema } from './checkpoint.js';
import { ACTOR_MESSAGES, ACTOR_TYPES } from './messages.js';
import { startReplayRoute } from './replay.js';

export type { Checkpoint } from './checkpoint.js';
export * from './erasure.js';
export * from './messages.js';
export * from './replay.js';

export const MAX_BATCH_ENTRIES = 5000;

const actorAnswerSchema = z.object({
  paths: z
    .array(z.string())
    .describe(
      'The actor by its id, then by its number if the caller gave it, created the actor or may read it',
    ),
  data: z.record(z.string(), z.union([z.literal('OK'), z.array(checkpointSchema)])),
});

const batchResultSchema = z.union([
  actorAnswerSchema.extend({ status: z.literal(200), etag: z.string() }),
  z.object({
    status: z.int(),
    error: z.object({ code: z.string(), message: z.string(), details: z.looseObject({}).optional() }),
  }),
]);

export type ActorAnswer = z.output<typeof actorAnswerSchema>;
export type BatchResult = z.output<typeof batchResultSchema>;

export const batchEntrySchema = z.strictObject({
  id: z.string().min(1).default('new').describe("`new`, a UUID or the actor's number"),
  ifMatch: z.string().optional(),
  messages: z.array(z.unknown()),
});

const messagesSchema = z.array(z.union(Object.values(ACTOR_MESSAGES))).min(1);

const common = {
  service: 'actors',
  method: 'POST',
  access: 'session',
  permission: 'actors/TYPE/ID:MESSAGE:COMMAND',
  query: z.strictObject({ preview: flagSchema.describe('Run the messages without saving') }),
  listsErrors: true,
  // Which messages are valid depends on the type in the path.
  rawBody: true,
} as const;

const type = z.string().meta({ enum: ACTOR_TYPES, example: 'order' });

export const actorRoutes = {
  send: defineRoute({
    ...common,
    name: 'send',
    path: '/resources/actors/:type/:id',
    summary: 'Send messages to an actor',
    description: "The id is `new`, a UUID or the actor's number. All messages commit, or none does.",
    params: z.strictObject({ type, id: z.string().min(1) }),
    headers: ['if-match', 'idempotency-key'],
    body: messagesSchema,
    response: actorAnswerSchema,
  }),
  sendBatch: defineRoute({
    ...common,
    name: 'sendBatch',
    path: '/resources/actors/:type',
    summary: 'Send messages to many actors of one type',
    description: 'Each entry commits or fails on its own. The results are in the order of the entries.',
    params: z.strictObject({ type }),
    headers: ['idempotency-key'],
    body: z.array(batchEntrySchema.extend({ messages: messagesSchema })).max(MAX_BATCH_ENTRIES),
    response: z.object({ results: z.array(batchResultSchema) }),
  }),
  startReplay: startReplayRoute,
};
