import { ApiError, type InstructionOf } from '#contracts';
import type { TypedActorDefinition } from '#graph-model';
import type { DecisionContext } from '../../actor/decision.js';
import { wouldChange } from '../../actor/dynamic-fields.js';
import { definitionOf, demandItemType, relationOf } from './type-definitions.js';
import {
  items,
  keyOfRelation,
  type Relation,
  type TypedActor,
  type TypedActorEvent,
  type TypedActorType,
} from './typed-actor.js';

export type TypedCommand = InstructionOf<'asset'>;
type ItemReference = Omit<Extract<TypedCommand, { type: 'deleteItem' }>, 'type'>;

export function decideTypedActor(
  type: TypedActorType,
  actor: TypedActor,
  command: TypedCommand,
  context: DecisionContext,
): TypedActorEvent[] {
  const definition = definitionOf(type, actor.typeKey, context);
  switch (command.type) {
    case 'createItem': {
      const { itemTypeKey, dynamic } = command;
      demandItemType(definition, itemTypeKey);
      const itemId = items.idForNew(actor, givenItemId(command), context, actor.itemCount);
      return [{ type: 'ItemCreated', v: 1, itemId, itemTypeKey, dynamic: dynamic ?? undefined }];
    }
    case 'setItemDynamicFields': {
      const [itemId, item] = itemOf(actor, command);
      if (!wouldChange(item.dynamic, command.fields)) return [];
      return [{ type: 'ItemDynamicFieldsSet', v: 1, itemId, fields: command.fields }];
    }
    case 'deleteItem':
      return [{ type: 'ItemDeleted', v: 1, itemId: itemOf(actor, command)[0] }];
    case 'createRelation':
      return createRelation(actor, command, definition);
    case 'deleteRelation':
      if (actor.relations[keyOfRelation(command)]) return [{ ...command, type: 'RelationDeleted', v: 1 }];
      relationOf(definition, command.relationKey);
      return [];
  }
}

export function givenItemId({ itemId, assetItemId, ticketItemId }: ItemReference): string | undefined {
  return itemId ?? assetItemId ?? ticketItemId ?? undefined;
}

function itemOf(actor: TypedActor, reference: ItemReference) {
  const itemId = givenItemId(reference);
  if (!itemId) throw new ApiError('INVALID_COMMAND', 'An itemId is required');
  return [itemId, items.find(actor, itemId)] as const;
}

/** A new target of a single relation takes the place of the old one. */
function createRelation(
  actor: TypedActor,
  wanted: Relation,
  definition: TypedActorDefinition,
): TypedActorEvent[] {
  const { relationKey, nodeId } = wanted;
  const isSingle = relationOf(definition, relationKey).cardinality === 'single';
  if (actor.relations[keyOfRelation(wanted)]) return [];
  const replaced = isSingle
    ? Object.values(actor.relations).filter((each) => each.relationKey === relationKey)
    : [];
  return [
    ...replaced.map((relation) => ({ type: 'RelationDeleted', v: 1, ...relation }) as const),
    { type: 'RelationCreated', v: 1, relationKey, nodeId },
  ];
}
