import type { ActorType, InstructionOf, NodeName, ParsedActorMessage, RowOf, SnakeCase } from '#contracts';
import type { DomainEvent, ReadModelTable, Row } from '#event-store';
import type { ActorState, Moment, PartState } from './actor-state.js';
import type { DecisionContext, Target } from './decision.js';
import type { EventSources } from './event-sources.js';
import type { PartList } from './part-list.js';

export type Creation<Type extends ActorType> = Extract<ParsedActorMessage<Type>, { type: 'create' }>['body'];

/** Columns that `actorKind` fills in, so a decider's `columns` leaves them out. */
type Derived<Name> =
  | 'id'
  | 'created_at'
  | 'last_modified'
  | 'dynamic'
  | 'channel_key'
  | (Name extends ActorType
      ? 'tags' | 'erased_at' | `${SnakeCase<Name>}_number`
      : `${SnakeCase<ActorType>}_id`);

/** The rules of one node. `decide` throws an `ApiError` to refuse, and returns no event if nothing changes. */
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
  erase?: PartErasure<Part>;
}

/** Removes the fields that the declaration `erases`, apart from `dynamic`. With `whole`, the part itself goes. */
export type PartErasure<Part> = 'whole' | { from(part: Part): void };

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
  /** For a number prefix that depends on the creation's body. The default is the declaration's prefix. */
  numberPrefix?(creation: Creation<Type>, context: DecisionContext): string | undefined;
}

/** Optional features of an actor. */
export interface Extras<State, Instruction> {
  /** The registry defines this actor's types, so writing one takes a shared lock on the registry. */
  isTyped?: boolean;
  /** Removes the fields that the declaration `erases`, apart from `dynamic`. */
  erase?(state: State): void;
  /** Further tables: for links, and for parts that have no node declaration. */
  details?: readonly DetailTable<State>[];
  /** A command that gives each new part a generated number, with the number's prefix and SQL sequence. */
  numberedParts?: { command: string; prefix: string; sequence: string };
  /** The id that the caller chose for the part that the instruction creates, if any. */
  chosenPartId?(instruction: Instruction): string | null | undefined;
  /** The link that the instruction adds or removes, if any. */
  linkChangeOf?(
    state: State,
    instruction: Instruction,
    context: DecisionContext,
  ): { target: Target; isRemoval: boolean } | undefined;
  linksOf?(state: State, context: DecisionContext): Target[];
}

export interface DetailTable<State> extends ReadModelTable {
  /** Set on a table of parts. `ownerColumn` holds their actor's id. */
  parts?: {
    list: PartList<PartState>;
    ownerColumn: string;
    erases: readonly string[];
    erase?: PartErasure<PartState>;
  };
  rows(state: State, actorId: string): Row[];
}
