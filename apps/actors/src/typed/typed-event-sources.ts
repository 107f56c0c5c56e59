import { ID, NO_FIELD, type EventSource, type EventSources } from '../actor/event-sources.js';
import { SHARED_SOURCES } from '../actor/shared-commands.js';
import type { AssetCreated } from './asset-decider.js';
import type { TicketCreated, TicketEvent } from './ticket-decider.js';
import { relationTarget } from './type-definitions.js';
import type { Relation, TypedActor, TypedActorEvent, TypedActorType } from './typed-actor.js';

const TERMS = { typeKey: 'typeKey', externalReference: 'externalReference' };

function typedSources(type: TypedActorType): EventSources<TypedActorEvent, TypedActor> {
  const part = { table: `${type}_items`, idKey: 'itemId' } as const;
  const relation: EventSource<Relation, TypedActor> = {
    link: (event, actor, surroundings) => relationTarget(type, actor, event, surroundings),
    values: { relationKey: NO_FIELD, nodeId: ID },
  };
  return {
    ...SHARED_SOURCES,
    ItemCreated: { part, values: { itemId: ID, itemTypeKey: 'itemTypeKey', dynamic: 'dynamic' } },
    ItemDynamicFieldsSet: { part, values: { itemId: ID, fields: 'dynamic' } },
    ItemDeleted: { part, values: { itemId: ID } },
    RelationCreated: relation,
    RelationDeleted: relation,
  };
}

export const ASSET_SOURCES: EventSources<AssetCreated | TypedActorEvent, TypedActor> = {
  ...typedSources('asset'),
  AssetCreated: { values: { ...TERMS, assetNumber: 'assetNumber' } },
};

export const TICKET_SOURCES: EventSources<TicketCreated | TicketEvent, TypedActor> = {
  ...typedSources('ticket'),
  TicketCreated: { values: { ...TERMS, ticketNumber: 'ticketNumber' } },
  TicketCompleted: { typeTells: 'ticketState', values: {} },
  TicketRejected: { typeTells: 'ticketState', values: {} },
};
