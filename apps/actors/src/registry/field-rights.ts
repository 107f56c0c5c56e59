import { forbidden, holdsAtLeast, NODE_ROOTS, type Rights } from '#access';
import { ApiError, quoted } from '#contracts';
import type { Sql } from '#database';
import type { GraphNode, Model } from '#graph-model';
import { confiningFields, NEVER, Visibility } from '#visibility';
import { isDeepStrictEqual } from 'node:util';

const ALL_DATA: Rights = {
  grants: NODE_ROOTS.map((resource) => ({ resource, permission: '*' })),
  attributes: {},
};

/**
 * An identity's attribute limits its access through the field of the same name, so redefining that field changes who
 * sees what. That takes unrestricted access to all data. Adding such a field where there was none is allowed, unless
 * the caller holds the attribute.
 */
export async function demandRightToChangeFields(
  sql: Sql,
  caller: Rights,
  before: Model,
  after: Model,
): Promise<void> {
  if (holdsAtLeast(caller, ALL_DATA)) return;
  const altered = new Set<string>();
  for (const [name, old] of before.nodes) {
    const node = after.nodes.get(name) ?? old;
    for (const key of new Set([...old.fields.keys(), ...node.fields.keys()])) {
      if (definitionOf(old, key) === definitionOf(node, key)) continue;
      if (Object.hasOwn(caller.attributes, key)) throw refusal(key);
      demandNoNewReadAccess(Visibility.of(after, caller), node, key);
      if (confiningFields(old, key).length > 0) altered.add(key);
    }
  }
  for (const key of altered) {
    const holders = await sql.query('select from identity_records where attributes ? $1 limit 1', [key]);
    if (holders.length > 0) throw refusal(key);
  }
}

/** A grant on a field's name reveals the dynamic key behind it, so its holder must not point it at a hidden key. */
function demandNoNewReadAccess(visibility: Visibility, node: GraphNode, name: string): void {
  const field = node.fields.get(name);
  if (!field?.custom || field.jsonKey === undefined || !visibility.mayQuery(node)) return;
  const readable = visibility.field(node, field);
  if (readable === NEVER || isDeepStrictEqual(readable, visibility.dynamicValue(node, field.jsonKey))) return;
  throw forbidden(['graph', node.name], ['field', 'dynamic', field.jsonKey]);
}

function definitionOf(node: GraphNode, key: string): string {
  const field = node.fields.get(key);
  return JSON.stringify([field?.type, field?.column, field?.jsonKey]);
}

function refusal(key: string): ApiError {
  return new ApiError(
    'FORBIDDEN',
    `The field ${quoted(key)} is an access attribute. Changing it needs all of graph and actors, without an attribute`,
  );
}
