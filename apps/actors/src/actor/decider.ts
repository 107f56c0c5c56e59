import type { ActorType, InstructionOf, NodeName, ParsedActorMessage, RowOf, SnakeCase } from '#contracts';
import type { DomainEvent, ReadModelTable, Row } from '#event-store';
import type { ActorState, Moment, PartState } from './actor-state.js';
import type { DecisionContext, Target } from './decision.js';
import type { EventSources } from './event-sources.js';
import type { PartList } from './part-list.js';

export type Creation<Type extends ActorType> = Extract<ParsedActorMessage<Type>, { type: 'create' }>['body'];

/** The columns that follow from the node's state, its owner or its id, and that no decider lists. */
type Derived<Name> =
  | 'id'
  | 'created_at'
  | 'last_modified'
  | 'dynamic'
  | 'channel_key'
  | (Name extends ActorType ? 'tags' | `${SnakeCase<Name>}_number` : `${SnakeCase<ActorType>}_id`);

/** The rules of one node. A refusal is an `ApiError`, and what changes nothing gives no event. */
export interface Rules<State, Instruction, Event> {
  decide(state: State, instruction: Instruction, context: DecisionContext): Event[];
  /** Changes the state in place. */
  evolve(state: State, event: Event, moment: Moment): void;
}

/** The rules of a node that is a part of an actor. It gets the commands that its declaration lists. */
export interface PartDecider<
  Name extends NodeName,
  Part extends PartState,
  Event extends DomainEvent,
  Owner extends ActorState = ActorState,
> extends Rules<Owner, InstructionOf<Name>, Event> {
  parts: PartList<Part>;
  /** The command that adds a part. It may choose the part's id, as `NAMEId`. */
  addedBy: InstructionOf<Name> extends { type: infer Type } ? Type : never;
  /** Each event names its part as `NAMEId`. */
  eventSources: EventSources<Event, Name>;
  columns(part: Part): Omit<RowOf<Name>, Derived<Name>>;
}

/** The rules of an actor. It gets the commands and messages that its declaration lists. */
export interface ActorDecider<
  Type extends ActorType,
  State extends ActorState,
  Created extends DomainEvent,
  Event extends DomainEvent,
>
  extends Rules<State, InstructionOf<Type>, Event>, Extras<State, InstructionOf<Type>> {
  create(creation: Creation<Type>, number: string, context: DecisionContext): Created;
  start(created: Created, moment: Moment): State;
  eventSources: EventSources<Created | Event, Type, State>;
  columns(state: State): Omit<RowOf<Type>, Derived<Type>>;
  /** Where the prefix depends on what is created. Without one, that of the declaration is used. */
  numberPrefix?(creation: Creation<Type>, context: DecisionContext): string | undefined;
}

/** What only some actors have. */
export interface Extras<State, Instruction> {
  /** The registry defines its types, and must hold still while one of its actors is written. */
  isTyped?: boolean;
  /** The tables of its links, and of parts that are no declared node. */
  details?: readonly DetailTable<State>[];
  /** The command whose every use takes a number, and where those numbers come from. */
  numberedParts?: { command: string; prefix: string; sequence: string };
  /** The id that the caller has chosen for the part that this creates. */
  chosenPartId?(instruction: Instruction): string | null | undefined;
  /** The link that this makes or removes. */
  linkChangeOf?(
    state: State,
    instruction: Instruction,
    context: DecisionContext,
  ): { target: Target; isRemoval: boolean } | undefined;
  linksOf?(state: State, context: DecisionContext): Target[];
}

export interface DetailTable<State> extends ReadModelTable {
  /** Set on a table of parts. `ownerColumn` holds their actor's id. */
  parts?: { list: PartList<PartState>; ownerColumn: string };
  rows(state: State, actorId: string): Row[];
}
