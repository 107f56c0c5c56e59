import {
  ACTOR_TYPES,
  declarationOf,
  snakeCase,
  tableOf,
  type ActorCommand,
  type ActorType,
  type InstructionOf,
  type NodeName,
  type ParsedActorMessage,
} from '#contracts';
import type { DomainEvent, ReadModelTable, Row } from '#event-store';
import type { ActorState, Moment, NodeState, PartState } from './actor-state.js';
import type { ActorDecider, Creation, DetailTable, Extras, PartDecider, Rules } from './decider.js';
import type { DecisionContext } from './decision.js';
import type { EventSource } from './event-sources.js';
import { sharedRules, SHARED_COMMAND_TYPES } from './shared-commands.js';

/** A command, or a message that only some actors take. */
export type Instruction =
  ActorCommand | Extract<ParsedActorMessage, { [Type in ActorType]: InstructionOf<Type> }[ActorType]>;

type AnyRules = Rules<ActorState, Instruction, DomainEvent>;
type Sources = Record<string, EventSource>;

/** One type of actor as the write path sees it: its own decider, those of its parts and the shared commands. */
export interface ActorKind extends Extras<ActorState, Instruction> {
  type: ActorType;
  decider: AnyRules & {
    create(creation: Creation<ActorType>, number: string, context: DecisionContext): DomainEvent;
    start(created: DomainEvent, moment: Moment): ActorState;
    /** Each collection of parts, by id. */
    partsOf(state: ActorState): Record<string, PartState>[];
  };
  eventSources: Sources;
  table: ReadModelTable & Required<Pick<ReadModelTable, 'unique'>>;
  row(state: ActorState, id: string): Row;
  details: readonly DetailTable<ActorState>[];
  chosenNumber(creation: Creation<ActorType>): string | null | undefined;
  numberPrefix(creation: Creation<ActorType>, context: DecisionContext): string;
}

// A decider is strictly typed in its own file. The types below drop that, so that one dispatcher can hold them all.
type Loose<Decider> = Omit<Decider, keyof AnyRules | 'eventSources' | 'columns'> &
  AnyRules & { eventSources: Sources; columns(state: NodeState): Row };
export type AnyActorDecider = Loose<
  Omit<ActorDecider<ActorType, ActorState, DomainEvent, DomainEvent>, keyof Extras<never, never>>
> &
  Extras<ActorState, Instruction>;
export type AnyPartDecider = Loose<Omit<PartDecider<NodeName, PartState, DomainEvent>, 'addedBy'>> & {
  addedBy: string;
};

export function actorKind(
  type: ActorType,
  own: AnyActorDecider,
  parts: Map<NodeName, AnyPartDecider>,
): ActorKind {
  const eventSources: Sources = { ...own.eventSources, ...sharedRules.eventSources };
  const byCommand = new Map<string, AnyRules>(SHARED_COMMAND_TYPES.map((command) => [command, sharedRules]));
  const byEvent = new Map<string, AnyRules>(
    Object.keys(sharedRules.eventSources).map((event) => [event, sharedRules]),
  );
  const idKeyByCommand = new Map<string, string>();
  for (const [name, decider] of parts) {
    const part = { table: tableOf(name), idKey: `${name}Id` };
    for (const { shape } of declarationOf(name).commands!) byCommand.set(shape.type.value, decider);
    for (const [event, source] of Object.entries(decider.eventSources)) {
      if (event in eventSources) throw new Error(`The ${type} has two events named ${event}`);
      eventSources[event] = { ...source, part };
      byEvent.set(event, decider);
    }
    idKeyByCommand.set(decider.addedBy, part.idKey);
  }

  const { fields, actor } = declarationOf(type);
  const numberColumn = `${snakeCase(type)}_number`;
  const details = [
    ...[...parts].map(([name, decider]) => partTable(type, name, decider)),
    ...(own.details ?? []),
  ];
  return {
    ...own,
    type,
    decider: {
      create: (creation, number, context) => own.create(creation, number, context),
      start: (created, moment) => own.start(created, moment),
      decide: (state, instruction, context) =>
        (byCommand.get(instruction.type) ?? own).decide(state, instruction, context),
      evolve: (state, event, moment) => (byEvent.get(event.type) ?? own).evolve(state, event, moment),
      partsOf: (state) => details.flatMap((table) => (table.parts ? [table.parts.list.of(state)] : [])),
    },
    eventSources,
    table: { name: tableOf(type), unique: { column: numberColumn, constraint: `${tableOf(type)}_number` } },
    row(state, id) {
      const row = withNodeColumns(own.columns(state), id, state, fields);
      row[numberColumn] = state.number;
      if (fields.channelKey) row.channel_key = state.channelKey;
      if (fields.tags) row.tags = state.tags;
      if (fields.erasedAt) row.erased_at = state.erasedAt ?? null;
      return row;
    },
    details,
    chosenNumber: (creation) => valueOf(creation, `${type}Number`),
    numberPrefix: (creation, context) => own.numberPrefix?.(creation, context) ?? actor!.numberPrefix,
    chosenPartId(instruction) {
      const idKey = idKeyByCommand.get(instruction.type);
      return idKey ? valueOf(instruction, idKey) : own.chosenPartId?.(instruction);
    },
  };
}

const valueOf = (given: object, key: string) => (given as Record<string, string | null | undefined>)[key];

function partTable(type: ActorType, name: NodeName, decider: AnyPartDecider): DetailTable<ActorState> {
  const { fields, partOf, erases = [] } = declarationOf(name);
  const columnOf = (owner: ActorType) => `${snakeCase(owner)}_id`;
  const ownerColumn = columnOf(type);
  const otherOwners = ACTOR_TYPES.filter((other) => other !== type && partOf!.includes(other)).map(columnOf);
  return {
    name: tableOf(name),
    parts: { list: decider.parts, ownerColumn, erases, erase: decider.erase },
    rows: (actor, actorId) =>
      Object.entries(decider.parts.of(actor)).map(([id, part]) => {
        const row = withNodeColumns(decider.columns(part), id, part, fields);
        row.ordinal = part.ordinal;
        row[ownerColumn] = actorId;
        for (const column of otherOwners) row[column] = null;
        if (fields.channelKey) row.channel_key = actor.channelKey;
        return row;
      }),
  };
}

/** Changes `row` in place, since copying it for every order line would slow imports. */
export function withNodeColumns(row: Row, id: string, node: NodeState, fields: { dynamic?: unknown }): Row {
  row.id = id;
  row.created_at = node.createdAt;
  row.last_modified = node.lastModified;
  if (fields.dynamic) row.dynamic = node.dynamic;
  return row;
}
