import { withNodeColumns } from '../../actor/actor-kind.js';
import type { Extras } from '../../actor/decider.js';
import type { DecisionContext } from '../../actor/decision.js';
import { ID, NO_FIELD, type EventSources } from '../../actor/event-sources.js';
import { givenItemId, type TypedCommand } from './decide-typed-actor.js';
import { definitionOf, relationTarget } from './type-definitions.js';
import { items, type TypedActor, type TypedActorEvent, type TypedActorType } from './typed-actor.js';

/** How an asset or a ticket stores its items and relations, and takes its number. */
export function typedExtras(type: TypedActorType) {
  const extras: Extras<TypedActor, TypedCommand> = {
    isTyped: true,
    details: [
      {
        name: `${type}_items`,
        parts: { list: items, ownerColumn: 'actor_id', erases: ['dynamic'] },
        rows: (actor, actorId) =>
          Object.entries(items.of(actor)).map(([id, item]) => {
            const ofActor = { actor_id: actorId, type_key: actor.typeKey, channel_key: actor.channelKey };
            const row = { ...ofActor, ordinal: item.ordinal, item_type_key: item.itemTypeKey };
            return withNodeColumns(row, id, item, { dynamic: true });
          }),
      },
      {
        name: `${type}_relations`,
        key: ['actor_id', 'relation_key', 'node_id'],
        rows: (actor, actorId) =>
          Object.values(actor.relations).map(({ relationKey, nodeId }) => ({
            actor_id: actorId,
            relation_key: relationKey,
            node_id: nodeId,
          })),
      },
    ],
    chosenPartId: (command) => (command.type === 'createItem' ? givenItemId(command) : undefined),
    linkChangeOf(actor, command, context) {
      if (command.type !== 'createRelation' && command.type !== 'deleteRelation') return undefined;
      const target = relationTarget(type, actor, command, context);
      return target && { target, isRemoval: command.type === 'deleteRelation' };
    },
    linksOf: (actor, context) =>
      Object.values(actor.relations).flatMap((each) => relationTarget(type, actor, each, context) ?? []),
  };
  const numberPrefix = ({ typeKey }: { typeKey: string }, context: DecisionContext) =>
    definitionOf(type, typeKey, context).defaultNumberPrefix;
  return { ...extras, numberPrefix };
}

export function typedEventSources(type: TypedActorType): EventSources<TypedActorEvent, never, TypedActor> {
  const part = { table: `${type}_items`, idKey: 'itemId' };
  const values = { relationKey: NO_FIELD, nodeId: ID } as const;
  return {
    ItemCreated: { part, values: { itemId: ID, itemTypeKey: 'itemTypeKey', dynamic: 'dynamic' } },
    ItemDynamicFieldsSet: { part, values: { itemId: ID, fields: 'dynamic' } },
    ItemDeleted: { part, values: { itemId: ID } },
    RelationCreated: { link: (event, actor, context) => relationTarget(type, actor, event, context), values },
    RelationDeleted: { link: (event, actor, context) => relationTarget(type, actor, event, context), values },
  };
}
