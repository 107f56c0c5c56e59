import { z } from 'zod';
import { navigationSchema } from '../graph/navigation.js';
import { defineOperation, defineRoute, MIN_POSITION_HEADER } from '../operation.js';

const MAX_WAIT_SECONDS = 30;

export interface FeedPage<Node> {
  nodes: Node[];
  /** The ids of nodes that were deleted, stopped matching, or left the caller's reach. */
  removed: string[];
  cursor: string;
  hasMore: boolean;
}

export const feedRoutes = {
  changes: defineRoute({
    service: 'graph-query',
    access: 'session',
    name: 'changes',
    method: 'POST',
    path: '/resources/graph/changes',
    summary: "Read what has changed in a query's answer",
    description:
      'Store `nodes` by id, delete `removed`, and send `cursor` back. Without a cursor it starts with every node.',
    permission: 'graph/NODE:query, graph/NODE:field',
    headers: [MIN_POSITION_HEADER],
    body: z.strictObject({
      query: navigationSchema,
      cursor: z.string().max(2000).nullish(),
      waitSeconds: z
        .number()
        .min(0)
        .max(MAX_WAIT_SECONDS)
        .nullish()
        .describe('Holds an empty answer back for so long'),
    }),
    response: z.object({
      nodes: z.array(z.record(z.string(), z.unknown())),
      removed: z.array(z.string()),
      cursor: z.string(),
      hasMore: z.boolean(),
    }),
  }),
};

/** Where a webhook stands in the feed. */
export interface FeedProgress {
  cursor: string;
  hasMore: boolean;
  /** The sequence in the change log up to which all is read. */
  through: number;
  /** Only changes to these tables can reach the query. */
  tables: string[];
}

/** The header of a `readFeed` reply that holds its `FeedProgress`, as JSON. */
export const PROGRESS_HEADER = 'ordna-progress';

/** The feed for webhooks. Their cursors outlast changes to the query, the rights and the model. */
export const feedOperations = {
  /** Checks a query against the caller's rights, and gives a cursor that lies after all changes so far. */
  startFeed: defineOperation({
    service: 'graph-query',
    name: 'startFeed',
    body: z.strictObject({ query: navigationSchema }),
    response: z.custom<FeedProgress>(),
  }),
  /** Answers with `nodes` and `removed`, or with nothing if both are empty. */
  readFeed: defineOperation({
    service: 'graph-query',
    name: 'readFeed',
    body: z.strictObject({ query: navigationSchema, cursor: z.string().nullable() }),
  }),
};
