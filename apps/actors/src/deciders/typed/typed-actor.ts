import type { JsonObject } from '#json';
import { newActor, noParts, type ActorState, type Moment, type PartState } from '../../actor/actor-state.js';
import type { Fact } from '../../actor/decision.js';
import { mergeFields } from '../../actor/dynamic-fields.js';
import { PartList } from '../../actor/part-list.js';

export type TypedActorType = 'asset' | 'ticket';

export interface TypedActorTerms {
  typeKey: string;
  externalReference: string | null;
}

export interface Relation {
  relationKey: string;
  nodeId: string;
}

export interface Item extends PartState {
  itemTypeKey: string;
}

/** An asset or a ticket: an actor whose items and relations the registry defines. */
export interface TypedActor extends ActorState, TypedActorTerms {
  itemCount: number;
  relations: Record<string, Relation>;
}

export type TypedActorEvent =
  | Fact<'ItemCreated', { itemId: string; itemTypeKey: string; dynamic?: JsonObject }>
  | Fact<'ItemDynamicFieldsSet', { itemId: string; fields: JsonObject }>
  | Fact<'ItemDeleted', { itemId: string }>
  | Fact<'RelationCreated' | 'RelationDeleted', Relation>;

export const items = new PartList<Item>('items', 'item');

export const keyOfRelation = ({ relationKey, nodeId }: Relation) => `${relationKey}/${nodeId}`;

export function newTypedActor(number: string, terms: TypedActorTerms, at: string): TypedActor {
  const { typeKey, externalReference } = terms;
  return {
    ...newActor(number, at),
    typeKey,
    externalReference,
    itemCount: 0,
    relations: noParts(),
  };
}

export function evolveTypedActor(actor: TypedActor, event: TypedActorEvent, moment: Moment): void {
  switch (event.type) {
    case 'ItemCreated':
      actor.itemCount++;
      return items.add(actor, event.itemId, moment, { itemTypeKey: event.itemTypeKey }, event.dynamic);
    case 'ItemDynamicFieldsSet':
      mergeFields(items.touch(actor, event.itemId, moment).dynamic, event.fields);
      return;
    case 'ItemDeleted':
      actor.itemCount--;
      return items.remove(actor, event.itemId);
    case 'RelationCreated':
      actor.relations[keyOfRelation(event)] = { relationKey: event.relationKey, nodeId: event.nodeId };
      return;
    case 'RelationDeleted':
      delete actor.relations[keyOfRelation(event)];
  }
}
