import { formatAce, parseAce } from '#access';
import { isOrdnaError, type AccessWarning, type OrdnaClient } from '#client';
import { iamRoutes, validate, webhookRoutes } from '#contracts';
import type { JsonObject } from '#json';
import { quote } from '#wording';

export interface Manifest {
  uri: string;
  spec: JsonObject;
}

export interface Written {
  warnings?: AccessWarning[];
  /** A new webhook's, which is shown this once. */
  secret?: string;
}

/** One kind of thing that a manifest can describe. */
interface Kind {
  prefix: string;
  /** The spec as `read` would give it once written. Throws if it has the wrong form. */
  normalize(spec: JsonObject): JsonObject;
  read(client: OrdnaClient, key: string): Promise<JsonObject | undefined>;
  /** What applies while `read` finds nothing. */
  readDefault?(client: OrdnaClient, key: string): Promise<JsonObject | undefined>;
  list(client: OrdnaClient, keyPrefix: string): Promise<[key: string, spec: JsonObject][]>;
  write(client: OrdnaClient, key: string, spec: JsonObject): Promise<Written>;
  remove(client: OrdnaClient, key: string): Promise<void>;
}

export interface Resource {
  kind: Kind;
  key: string;
  uri: string;
}

const registry: Kind = {
  prefix: '/resources/registry',
  normalize(spec) {
    if (Object.keys(spec).join() !== 'value')
      throw new Error('The spec of a registry key holds `value`, and nothing else');
    return spec;
  },
  async read(client, key) {
    const value = await client.registry.get(key);
    return value === undefined ? undefined : { value };
  },
  async readDefault(client, key) {
    const entry = await client.registry.entry(key);
    return entry?.isDefault && { value: entry.value };
  },
  list: async (client, prefix) =>
    (await client.registry.list(prefix)).map(({ key, value }) => [key, { value }]),
  write: (client, key, { value = null }) => client.registry.set(key, value).then(() => ({})),
  remove: (client, key) => client.registry.remove(key),
};

/** A role in one spelling, with its ACL as ACE strings, so that a manifest can be compared with what is stored. */
function roleSpec(role: unknown): JsonObject {
  const { description, acl, requiresSecondFactor } = validate(iamRoutes.putRole.body, role, { root: 'spec' });
  const given = Array.isArray(acl) ? acl : (acl?.entries ?? []);
  const aces = given.map((entry) =>
    formatAce(
      typeof entry === 'string'
        ? parseAce(entry)
        : {
            resource: entry.resource,
            permission: entry.permission ?? '*',
            attributeKeys: entry.attributeKeys ?? [],
          },
    ),
  );
  return {
    description: description ?? null,
    acl: [...new Set(aces)],
    ...(requiresSecondFactor && { requiresSecondFactor }),
  };
}

const roles: Kind = {
  prefix: '/resources/iam/roles',
  normalize: roleSpec,
  read: ({ iam }, key) => iam.roles.get(key).then(roleSpec, noneIfNotFound),
  async list({ iam }, prefix) {
    const all = await Array.fromAsync(iam.roles.all({ includeSystem: false }));
    return all.filter(({ key }) => key.startsWith(prefix)).map((role) => [role.key, roleSpec(role)]);
  },
  write: async ({ iam }, key, spec) => ({
    warnings: (await iam.roles.put(key, { requiresSecondFactor: false, ...spec })).warnings,
  }),
  remove: ({ iam }, key) => iam.roles.delete(key),
};

const webhookSpec = ({ url, query }: { url: string; query: object }) => ({ url, query: query as JsonObject });

const webhooks: Kind = {
  prefix: '/resources/webhooks',
  normalize: (spec) =>
    webhookSpec(validate(webhookRoutes.put.body.pick({ url: true, query: true }), spec, { root: 'spec' })),
  read: (client, key) => client.webhooks.get(key).then(webhookSpec, noneIfNotFound),
  list: async (client, prefix) =>
    (await client.webhooks.list())
      .filter(({ key }) => key.startsWith(prefix))
      .map((each) => [each.key, webhookSpec(each)]),
  write: async (client, key, spec) => ({
    secret: (await client.webhooks.put(key, validate(webhookRoutes.put.body, spec))).secret,
  }),
  remove: (client, key) => client.webhooks.delete(key),
};

const KINDS = [registry, roles, webhooks];

function noneIfNotFound(error: unknown): undefined {
  if (isOrdnaError(error, 'NOT_FOUND')) return undefined;
  throw error;
}

/** `/resources/` may be left out. The key is empty for a whole kind. */
export function resourceAt(given: string): Resource {
  const uri = `/resources/${given.trim().replace(/^\/?(resources\/)?/, '')}`;
  const kind = KINDS.find(({ prefix }) => `${uri}/`.startsWith(`${prefix}/`));
  if (!kind)
    throw new Error(`${quote(given)} is none of ${KINDS.map(({ prefix }) => `${prefix}/KEY`).join(', ')}`);
  return { kind, key: uri.slice(kind.prefix.length + 1), uri };
}

export function singleResourceAt(given: string): Resource {
  const resource = resourceAt(given);
  if (resource.key === '') throw new Error(`${quote(given)} has no key`);
  return resource;
}
