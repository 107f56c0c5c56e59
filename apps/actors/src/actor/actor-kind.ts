import type { ActorType } from '#contracts';
import type { DomainEvent, ReadModelTable, Row } from '#event-store';
import type { ActorState, NodeState } from './actor-state.js';
import type { Creation, Decider, Instruction, Surroundings } from './decider.js';
import type { EventSources } from './event-sources.js';

/** A node of the graph that a link or relation points at. */
export interface Target {
  node: string;
  id: string;
  relationKey?: string;
}

/** A decider, with what it takes to store its actors and to check them against the rest of the store. */
export interface ActorKind<
  Type extends ActorType = ActorType,
  State extends ActorState = ActorState,
  Created extends DomainEvent = DomainEvent,
  Event extends DomainEvent = DomainEvent,
> {
  type: Type;
  decider: Decider<Type, State, Created, Event>;
  eventSources: EventSources<Created | Event, State>;
  /** The registry defines its types, and must hold still while one of its actors is written. */
  isTyped?: boolean;

  table: ActorTable;
  row(state: State, id: string): Row;
  /** The tables of its parts and links. */
  details: readonly DetailTable<State>[];

  chosenNumber(creation: Creation<Type>): string | null | undefined;
  numberPrefix(creation: Creation<Type>, surroundings: Surroundings): string;
  /** The command whose every use takes a number, and where those numbers come from. */
  numberedParts?: { command: string; prefix: string; sequence: string };
  /** The id that the caller has chosen for the part that this creates. */
  chosenPartId?(instruction: Instruction<Type>): string | null | undefined;
  /** The link that this makes or removes. */
  linkChangeOf?(
    state: State,
    instruction: Instruction<Type>,
    surroundings: Surroundings,
  ): { target: Target; isRemoval: boolean } | undefined;
  linksOf?(state: State, surroundings: Surroundings): Target[];
}

export type ActorTable = ReadModelTable & Required<Pick<ReadModelTable, 'unique'>>;

export interface DetailTable<State> extends ReadModelTable {
  /** Set on a table of parts: the column that holds their actor's id. */
  ownerColumn?: string;
  rows(state: State, actorId: string): Row[];
}

export function actorTable(type: ActorType): ActorTable {
  return { name: `${type}s`, unique: { column: `${type}_number`, constraint: `${type}s_number` } };
}

/** Adds the columns that every node has. */
export function nodeRow(id: string, node: NodeState, row: Row): Row {
  row.id = id;
  row.created_at = node.createdAt;
  row.last_modified = node.lastModified;
  row.dynamic = node.dynamic;
  return row;
}
