import { z } from 'zod';
import { SEARCH_SIGNAL_PREFIX } from '../signals/keys.js';
import { defineRoute, defineTopic } from '../operation.js';
import { uuidSchema } from '../value-schemas.js';

const jobStateSchema = z.enum(['running', 'succeeded', 'failed', 'cancelled']);

const searchJobSchema = z.object({
  jobId: z.string(),
  node: z.string(),
  kind: z.enum(['update', 'rebuild']),
  state: jobStateSchema,
  done: z.int(),
  total: z.int(),
  error: z.string().nullable(),
  startedAt: z.iso.datetime(),
  endedAt: z.iso.datetime().nullable(),
});

const searchVerificationSchema = z.object({
  checked: z.int().describe('The nodes that this page covers'),
  differences: z.array(
    z.object({
      id: z.string(),
      problem: z.enum(['missing', 'stale', 'extra']).describe('`extra` is a document without a node'),
    }),
  ),
  next: z.string().nullable().describe('The `after` of the next page; null on the last'),
});

export type SearchJob = z.output<typeof searchJobSchema>;
export type SearchVerification = z.output<typeof searchVerificationSchema>;

/** The properties of the signal `graph/search/NODE`. */
export type SearchSignalProperties = {
  node: string;
  state: 'idle' | 'updating' | 'rebuilding' | 'failed';
  done: number;
  total: number;
  perSecond: number;
  etaSeconds: number | null;
  lag: number;
  /** The nodes that those changes have written. */
  backlog: number;
  /** The running job, or else the last one. `done` and `total` are its progress. */
  jobId: string | null;
  jobState: SearchJob['state'] | null;
  error: string | null;
};

export const searchSignalKey = (node: string) => SEARCH_SIGNAL_PREFIX + node;

/** Tells waiting readers that changes became searchable or that an index was swapped. */
export const searchAdvancedTopic = defineTopic({ name: 'search.advanced', body: z.object({}) });

/** Tells the indexer that a search waits for it. */
export const searchAwaitedTopic = defineTopic({ name: 'search.awaited', body: z.object({}) });

const common = {
  service: 'search-indexer',
  access: 'session',
  permission: 'graph/NODE:reindex',
  params: z.object({ node: z.string() }),
} as const;

export const searchRoutes = {
  update: defineRoute({
    ...common,
    name: 'update',
    method: 'POST',
    path: '/resources/graph/:node/search/update',
    summary: 'Update or rebuild a search index',
    description: 'If a job is running, the request joins it.',
    status: 202,
    body: z.strictObject({ rebuild: z.boolean().nullish() }).optional(),
    response: z.object({ jobId: z.string(), signal: z.string() }),
  }),
  cancel: defineRoute({
    ...common,
    name: 'cancel',
    method: 'DELETE',
    path: '/resources/graph/:node/search/update',
    summary: 'Cancel the running update or rebuild',
    response: z.object({ jobId: z.string().nullable().describe('Null if no job was running') }),
  }),
  jobs: defineRoute({
    ...common,
    name: 'jobs',
    method: 'GET',
    path: '/resources/graph/:node/search/jobs',
    summary: 'List the recent updates and rebuilds, newest first',
    response: z.object({ jobs: z.array(searchJobSchema) }),
  }),
  job: defineRoute({
    ...common,
    name: 'job',
    method: 'GET',
    path: '/resources/graph/:node/search/jobs/:jobId',
    summary: 'Read the progress or outcome of a recent update or rebuild',
    params: z.object({ node: z.string(), jobId: uuidSchema }),
    response: searchJobSchema,
  }),
  verify: defineRoute({
    ...common,
    name: 'verify',
    method: 'POST',
    path: '/resources/graph/:node/search/verify',
    summary: 'Compare one page of a search index with the store',
    body: z.strictObject({ after: uuidSchema.nullish() }).optional(),
    response: searchVerificationSchema,
  }),
};
