import { addEdge, addParts, makeNode } from './make-node.js';
import type { Definition, ModelDraft } from './model-draft.js';
import type { GraphNode } from './model.js';
import { typedActorSchema, typeKeySchema } from './registry-schemas.js';

type TypeName = [actor: string, typeKey: string];

/** Adds the node `ACTOR.TYPE`, and a node `ACTOR.TYPE.ITEM` for each of its item types. */
export function addTypedActor(draft: ModelDraft, definition: Definition, [actor, typeKey]: TypeName): void {
  definition.parse(typeKeySchema, typeKey);
  const type = definition.parse(typedActorSchema);
  const base = definition.lookUp('node', actor, draft.nodes);
  const name = `${actor}.${typeKey}`;
  const node: GraphNode = {
    ...base,
    name,
    set: type.graphSetName,
    base,
    heirs: [],
    discriminators: [['type_key', typeKey]],
    resources: [name, actor],
    fields: new Map(base.fields),
    edges: new Map(base.edges),
  };
  draft.addNode(node, definition);
  base.heirs.push(node);
  draft.typedActors.set(name, type);

  for (const [itemKey, { graphSetName, edgeName }] of Object.entries(type.items ?? {})) {
    const item = makeNode({
      name: `${name}.${itemKey}`,
      set: graphSetName,
      table: `${actor}_items`,
      primaryKey: `${actor}ItemId`,
      erases: ['dynamic'],
      fields: {
        itemTypeKey: 'text',
        ...(base.fields.has('channelKey') && { channelKey: 'text?' }),
        dynamic: 'dynamic',
      },
    });
    item.discriminators = [...node.discriminators, ['item_type_key', itemKey]];
    item.resources = [item.name, ...node.resources];
    draft.addNode(item, definition);
    draft.claimName(node, edgeName, definition);
    addParts([node, edgeName], [item, actor], { column: 'actor_id' });
  }
}

/** Runs once all typed nodes exist, since a relation may point at any of them. */
export function addRelations(draft: ModelDraft, definition: Definition, [actor, typeKey]: TypeName): void {
  const node = definition.lookUp('node', `${actor}.${typeKey}`, draft.nodes);
  for (const [relationKey, relation] of Object.entries(draft.typedActors.get(node.name)?.relations ?? {})) {
    draft.claimName(node, relationKey, definition);
    addEdge(node, {
      name: relationKey,
      target: definition.lookUp('node', relation.node, draft.nodes),
      cardinality: relation.cardinality,
      join: {
        kind: 'link',
        table: `${actor}_relations`,
        sourceColumn: 'actor_id',
        targetColumn: 'node_id',
        relationKey,
      },
    });
  }
}
