import { ApiError, errorAt, validate, type GivenIdentity } from '#contracts';
import { isJsonObject, type JsonObject, type JsonValue } from '#json';
import type { z } from 'zod';
import { parseAcl } from '../directory/given-acl.js';
import { EMPTY_DEFINITION, type Definition } from '../identities/identity.js';

const MAX_PROPERTIES_BYTES = 64 * 1024;

type Given = GivenIdentity & Record<string, unknown>;

/** The definition after a PUT: whatever the body leaves out is removed. */
export function replacedDefinition(current: Definition, given: Given, known: z.ZodObject): Definition {
  const properties = Object.entries(givenProperties(current, given, known)).filter(
    ([, value]) => value !== null,
  );
  return definitionOf(EMPTY_DEFINITION, given, Object.fromEntries(properties));
}

/** The definition after a PATCH: whatever the body leaves out is kept. */
export function patchedDefinition(current: Definition, given: Given, known: z.ZodObject): Definition {
  return definitionOf(current, given, merge(current.properties, givenProperties(current, given, known)));
}

function definitionOf(base: Definition, given: Given, properties: JsonObject): Definition {
  if (Buffer.byteLength(JSON.stringify(properties)) > MAX_PROPERTIES_BYTES) {
    throw new ApiError('LIMIT_EXCEEDED', `The properties pass the limit of ${MAX_PROPERTIES_BYTES} bytes`);
  }
  return {
    properties,
    roles: given.roles === undefined ? base.roles : [...new Set(given.roles)],
    acl: given.acl === undefined ? base.acl : parseAcl(given.acl),
    attributes: given.accessAttributes === undefined ? base.attributes : (given.accessAttributes ?? {}),
  };
}

/**
 * A known property can be given at the top level or in `properties`. Responses have both, so a client that edits one
 * and sends the response back gives two values. The one that differs from the stored value wins.
 */
function givenProperties(current: Definition, given: Given, known: z.ZodObject): JsonObject {
  const nested = given.properties ?? {};
  const properties = { ...nested, ...validate(known, nested, { root: '$.properties' }) } as JsonObject;
  for (const key of Object.keys(known.shape)) {
    const [flat, inner, stored] = [given[key], properties[key], current.properties[key]];
    const isPlaceholder = given.createdAt !== undefined && stored === undefined && isSame(flat, stored);
    if (flat === undefined || isPlaceholder) continue;
    if (inner === undefined || isSame(inner, stored)) properties[key] = flat as JsonValue;
    else if (!isSame(flat, inner) && !isSame(flat, stored)) {
      throw errorAt(`$.${key}`, `It differs from $.properties.${key}`);
    }
  }
  return properties;
}

/** Treats null, `{}` and `[]` as equal, because responses show a missing property as one of them. */
function isSame(one: unknown, other: unknown): boolean {
  const textOf = (value: unknown) => JSON.stringify(value ?? null).replace(/^(\{\}|\[\])$/, 'null');
  return textOf(one) === textOf(other);
}

/** JSON Merge Patch (RFC 7396). */
function merge(target: JsonValue | undefined, patch: JsonObject): JsonObject {
  const merged = new Map(isJsonObject(target) ? Object.entries(target) : []);
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else merged.set(key, isJsonObject(value) ? merge(merged.get(key), value) : value);
  }
  return Object.fromEntries(merged);
}

export function refuseOtherId({ params, body }: { params: { id: string }; body: GivenIdentity }): void {
  if (body.id !== undefined && body.id !== params.id) {
    throw errorAt('$.id', 'It differs from the id in the path');
  }
}
