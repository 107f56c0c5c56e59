import { actorTable, nodeRow, type ActorKind, type DetailTable } from '../actor/actor-kind.js';
import type { Instruction, Surroundings } from '../actor/decider.js';
import { assetDecider, type AssetCreated } from './asset-decider.js';
import { givenItemId } from './decide-typed-actor.js';
import { ticketDecider, type Ticket, type TicketCreated, type TicketEvent } from './ticket-decider.js';
import { definitionOf, relationTarget } from './type-definitions.js';
import type { TypedActor, TypedActorEvent, TypedActorType } from './typed-actor.js';
import { ASSET_SOURCES, TICKET_SOURCES } from './typed-event-sources.js';

function detailTables(type: TypedActorType): DetailTable<TypedActor>[] {
  return [
    {
      name: `${type}_items`,
      ownerColumn: 'actor_id',
      rows: (actor, actorId) =>
        Object.entries(actor.items).map(([id, item]) =>
          nodeRow(id, item, {
            actor_id: actorId,
            ordinal: item.ordinal,
            type_key: actor.typeKey,
            item_type_key: item.itemTypeKey,
            channel_key: actor.channelKey,
          }),
        ),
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
  ];
}

function typedKind<Type extends TypedActorType>(type: Type, fallbackPrefix: string) {
  return {
    type,
    isTyped: true,
    table: actorTable(type),
    details: detailTables(type),
    numberPrefix: ({ typeKey }: { typeKey: string }, surroundings: Surroundings) =>
      definitionOf(type, typeKey, surroundings).defaultNumberPrefix ?? fallbackPrefix,
    chosenPartId: (instruction: Instruction<TypedActorType>) =>
      instruction.type === 'createItem' ? givenItemId(instruction) : undefined,
    linkChangeOf(actor: TypedActor, instruction: Instruction<TypedActorType>, surroundings: Surroundings) {
      if (instruction.type !== 'createRelation' && instruction.type !== 'deleteRelation') return undefined;
      const target = relationTarget(type, actor, instruction, surroundings);
      return target && { target, isRemoval: instruction.type === 'deleteRelation' };
    },
    linksOf: (actor: TypedActor, surroundings: Surroundings) =>
      Object.values(actor.relations).flatMap((each) => relationTarget(type, actor, each, surroundings) ?? []),
  };
}

function typedColumns({ typeKey, externalReference, tags }: TypedActor) {
  return { type_key: typeKey, external_reference: externalReference, tags };
}

export const assetKind: ActorKind<'asset', TypedActor, AssetCreated, TypedActorEvent> = {
  ...typedKind('asset', 'A'),
  decider: assetDecider,
  eventSources: ASSET_SOURCES,
  row: (asset, id) => nodeRow(id, asset, { ...typedColumns(asset), asset_number: asset.number }),
  chosenNumber: (creation) => creation.assetNumber,
};

export const ticketKind: ActorKind<'ticket', Ticket, TicketCreated, TicketEvent> = {
  ...typedKind('ticket', 'T'),
  decider: ticketDecider,
  eventSources: TICKET_SOURCES,
  row: (ticket, id) =>
    nodeRow(id, ticket, {
      ...typedColumns(ticket),
      ticket_number: ticket.number,
      ticket_state: ticket.ticketState,
      channel_key: ticket.channelKey,
      closed_at: ticket.closedAt,
    }),
  chosenNumber: (creation) => creation.ticketNumber,
};
