import { ACTOR_TYPES, declarationOf, NODE_NAMES, snakeCase, tableOf } from '#contracts';
import { addEdge, addParts, makeNode } from './make-node.js';
import type { GraphNode } from './model.js';

/** The declared nodes with their edges. Fresh objects each time, since building a model adds to them. */
export function builtInNodes(): Map<string, GraphNode> {
  const nodes = new Map<string, GraphNode>();
  for (const name of NODE_NAMES)
    nodes.set(
      name,
      makeNode({ ...declarationOf(name), name, table: tableOf(name), primaryKey: `${name}Id` }),
    );

  for (const name of NODE_NAMES) {
    const part = nodes.get(name)!;
    const owners = (declarationOf(name).partOf ?? []).map((owner) => nodes.get(owner)!);
    const nullable = ACTOR_TYPES.filter((type) => owners.includes(nodes.get(type)!)).length > 1;
    for (const owner of owners) {
      // A part with two owners gets a shortcut: an order's `orderLines` stands for `deliveries.orderLines`.
      const between = owners.find((other) => owner.edges.get(other.set)?.isPart);
      const shortcutFor = between && [between.set, part.set];
      addParts([owner, part.set], [part, owner.name], {
        column: `${snakeCase(owner.name)}_id`,
        nullable,
        shortcutFor,
      });
    }
  }
  for (const name of NODE_NAMES) {
    const { linksTo = [], refersTo = {} } = declarationOf(name);
    for (const target of linksTo) addLink(nodes.get(name)!, nodes.get(target)!);
    for (const [target, field] of Object.entries(refersTo))
      addReference(nodes.get(name)!, field, nodes.get(target)!);
  }
  for (const { edges } of nodes.values())
    for (const edge of edges.values()) edge.yields ||= edge.target.yields;
  return nodes;
}

function addLink(owner: GraphNode, linked: GraphNode): void {
  const table = `${snakeCase(owner.name)}_${linked.table}`;
  const add = (source: GraphNode, target: GraphNode) => {
    const [sourceColumn, targetColumn] = [`${snakeCase(source.name)}_id`, `${snakeCase(target.name)}_id`];
    addEdge(source, {
      name: target.set,
      target,
      cardinality: 'many',
      join: { kind: 'link', table, sourceColumn, targetColumn },
    });
  };
  add(owner, linked);
  add(linked, owner);
}

/** Following the edge needs access to the referring field only, since that field already holds the actor's number. */
function addReference(holder: GraphNode, fieldName: string, actor: GraphNode): void {
  const [field, number] = [holder.fields.get(fieldName)!, actor.fields.get(`${actor.name}Number`)!];
  addEdge(holder, {
    name: actor.name,
    target: actor,
    cardinality: 'single',
    join: { kind: 'fields', field, relatedField: number, guarded: ['field'] },
    yields: field.yields,
  });
  addEdge(actor, {
    name: holder.set,
    target: holder,
    cardinality: 'many',
    join: { kind: 'fields', field: number, relatedField: field, guarded: ['relatedField'] },
    yields: field.yields,
  });
}
