import { z } from 'zod';
import { defineRoute, defineTopic } from '../operation.js';
import { flagSchema, jsonValueSchema } from '../value-schemas.js';

const registryEntrySchema = z.object({
  key: z.string(),
  value: jsonValueSchema,
  isDefault: z.literal(true).optional().describe('The key is not set, and this value applies meanwhile'),
});
export type RegistryEntry = z.output<typeof registryEntrySchema>;

const listSchema = z.union([z.array(registryEntrySchema), z.array(z.string())]);
const query = z.strictObject({
  searchType: z.enum(['exact', 'prefix']).optional(),
  index: flagSchema.describe('Give the keys alone'),
});

const common = { service: 'actors', access: 'session' } as const;
const onKey = {
  ...common,
  path: '/resources/registry/*',
  params: z.strictObject({ '*': z.string() }),
} as const;
const write = {
  ...onKey,
  summary: 'Set a registry key',
  description: 'The body is the value itself.',
  permission: 'registry/KEY:write',
  body: jsonValueSchema,
  response: registryEntrySchema,
} as const;

export const registryRoutes = {
  list: defineRoute({
    ...common,
    name: 'listRegistry',
    method: 'GET',
    path: '/resources/registry',
    summary: 'List the registry entries that the caller may read',
    permission: 'registry/KEY:read',
    query,
    response: listSchema,
  }),
  get: defineRoute({
    ...onKey,
    name: 'getRegistryKey',
    method: 'GET',
    summary: 'Read a registry key, or list those that start with it',
    permission: 'registry/KEY:read',
    query,
    response: z.union([registryEntrySchema, listSchema]),
  }),
  put: defineRoute({ ...write, name: 'putRegistryKey', method: 'PUT' }),
  post: defineRoute({ ...write, name: 'postRegistryKey', method: 'POST' }),
  remove: defineRoute({
    ...onKey,
    name: 'removeRegistryKey',
    method: 'DELETE',
    summary: 'Remove a registry key',
    permission: 'registry/KEY:write',
    status: 204,
  }),
};

/** Tells services to reread `model_version` now. A broadcast can be lost, so they also poll. */
export const modelChangedTopic = defineTopic({ name: 'modelChanged', body: z.object({ key: z.string() }) });
