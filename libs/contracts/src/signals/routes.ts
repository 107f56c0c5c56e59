import { z } from 'zod';
import { defineRoute } from '../operation.js';
import { jsonObjectSchema } from '../value-schemas.js';
import { canonicalSignalKey } from './keys.js';
import { SEVERITIES, signalSchema } from './signal.js';

const DAY_SECONDS = 24 * 60 * 60;
export const MAX_SIGNAL_SECONDS = 30 * DAY_SECONDS;

// The characters : * and @ have a meaning in ACEs, so no ACE could name a key that contains them.
const KEY = /^[^\s\p{C}/:*@]+(?:\/[^\s\p{C}/:*@]+)*$/u;
const keyRule = 'A key is segments joined by /, without spaces or any of : * @';

const one = { service: 'signals', access: 'session', path: '/resources/signals/*' } as const;
const writtenKey = z.object({ '*': z.string().max(256).regex(KEY, keyRule).describe(keyRule) });

const reportSchema = z
  .strictObject({
    severity: z.enum(SEVERITIES).default('information'),
    code: z.string().min(1).max(100).default('REPORTED'),
    messageTemplate: signalSchema.shape.messageTemplate.optional(),
    message: z.string().optional().describe('Stands in for messageTemplate'),
    properties: jsonObjectSchema.nullish(),
    ttlSeconds: z.int().min(1).max(MAX_SIGNAL_SECONDS).default(DAY_SECONDS),
    key: z.string().optional().describe('Ignored, so that a signal can be sent back as it was read'),
    updatedAt: z.string().optional().describe('Ignored'),
  })
  .refine((report) => (report.messageTemplate ?? report.message) !== undefined, {
    path: ['messageTemplate'],
    error: 'A value is required',
  });

export const signalRoutes = {
  list: defineRoute({
    ...one,
    name: 'list',
    method: 'GET',
    path: '/resources/signals',
    summary: 'List or watch the signals that the caller may read',
    description:
      'With `Accept: text/event-stream` it sends the current signals and then each change, ' +
      'as the events `signal` and `removed`.',
    permission: 'signals/KEY:read',
    query: z.strictObject({
      prefix: z.string().max(1000).overwrite(canonicalSignalKey).default('').describe('Whole segments'),
    }),
    response: z.object({ signals: z.array(signalSchema) }),
  }),
  get: defineRoute({
    ...one,
    name: 'get',
    method: 'GET',
    summary: 'Read a signal',
    permission: 'signals/KEY:read',
    params: z.object({ '*': z.string().max(1000).overwrite(canonicalSignalKey) }),
    response: signalSchema,
  }),
  put: defineRoute({
    ...one,
    name: 'put',
    method: 'PUT',
    summary: 'Report a signal',
    permission: 'signals/KEY:write',
    params: writtenKey,
    body: reportSchema,
    response: signalSchema,
  }),
  remove: defineRoute({
    ...one,
    name: 'remove',
    method: 'DELETE',
    summary: 'Remove a signal, if it is there',
    permission: 'signals/KEY:write',
    params: writtenKey,
    status: 204,
  }),
};
