import { z } from 'zod';
import { navigationSchema } from '../graph/navigation.js';
import { defineRoute } from '../operation.js';

const keyRule = 'A key is up to 100 letters, digits and any of _ . -, and starts with a letter or digit';

const urlSchema = z
  .url({ protocol: /^https?$/, error: 'Expected an http or https URL' })
  .max(2000)
  .refine((url) => !/[#\s\p{C}]/u.test(url), 'Expected a URL without a fragment or spaces')
  .refine((url) => {
    const { username, password } = URL.parse(url) ?? {};
    return !username && !password;
  }, 'A URL cannot hold credentials. Have the receiver check the signature');

const webhookSchema = z.object({
  key: z.string(),
  url: z.string(),
  query: navigationSchema,
  savedBy: z.string().describe('The identity whose current rights decide what is delivered'),
  savedAt: z.string(),
  deliveredAt: z.string().nullable(),
  lastError: z.string().nullable().describe('Null unless the latest attempt failed'),
});

export type Webhook = z.output<typeof webhookSchema>;

const ignored = z.unknown().optional().describe('Ignored, so that a webhook can be sent back as it was read');

const one = {
  service: 'sendings',
  access: 'session',
  path: '/resources/webhooks/:key',
  params: z.object({
    key: z
      .string()
      .regex(/^[a-z\d][\w.-]{0,99}$/i, keyRule)
      .describe(keyRule),
  }),
} as const;

export const webhookRoutes = {
  list: defineRoute({
    service: 'sendings',
    access: 'session',
    name: 'listWebhooks',
    method: 'GET',
    path: '/resources/webhooks',
    summary: 'List the webhooks that the caller may read',
    permission: 'webhooks/KEY:read',
    response: z.object({ webhooks: z.array(webhookSchema) }),
  }),
  get: defineRoute({
    ...one,
    name: 'getWebhook',
    method: 'GET',
    summary: 'Read a webhook',
    permission: 'webhooks/KEY:read',
    response: webhookSchema,
  }),
  put: defineRoute({
    ...one,
    name: 'putWebhook',
    method: 'PUT',
    summary: "Post a query's changes to a URL from now on",
    description: 'Replacing a webhook keeps its secret and its place in the feed.',
    permission: 'webhooks/KEY:write',
    body: z.strictObject({
      url: urlSchema,
      query: navigationSchema,
      renewSecret: z.boolean().nullish(),
      key: ignored,
      savedBy: ignored,
      savedAt: ignored,
      deliveredAt: ignored,
      lastError: ignored,
    }),
    response: webhookSchema.extend({ secret: z.string().optional().describe('Shown only when it is new') }),
  }),
  remove: defineRoute({
    ...one,
    name: 'deleteWebhook',
    method: 'DELETE',
    summary: 'Delete a webhook',
    permission: 'webhooks/KEY:write',
    status: 204,
  }),
  test: defineRoute({
    ...one,
    name: 'testWebhook',
    method: 'POST',
    path: `${one.path}/test`,
    summary: 'Send a signed delivery without nodes, and tell how it went',
    permission: 'webhooks/KEY:write',
    body: z.strictObject({}).nullish(),
    response: z.object({ delivered: z.boolean(), status: z.int().nullable(), error: z.string().nullable() }),
  }),
};

/** The resource that an ACE must cover. Joined by a slash, it is also the key of the webhook's signal. */
export const webhookResource = (key: string) => ['webhooks', key];
