import type { FieldsOf, NodeName } from '#contracts';
import type { DomainEvent } from '#event-store';
import type { ActorState } from './actor-state.js';
import type { DecisionContext, Target } from './decision.js';

/** The primary key of the node that the event is about. */
export const ID = Symbol('id');
/** No value of the graph. */
export const NO_FIELD: readonly string[] = [];

/** The fields that a value of an event gives away, or the table of the part whose id it is. */
export type ValueSource = string | readonly string[] | typeof ID | { idIn: string };

/**
 * Where the graph has what one type of event says, so that history shows a caller no more than the graph would.
 * Without `part` or `link`, the event is about the actor.
 */
export interface EventSource<Event = Record<string, unknown>, State = ActorState> {
  part?: { table: string; idKey: string };
  link?(event: Event, state: State, context: Pick<DecisionContext, 'typedActors'>): Target | undefined;
  /** The field whose value follows from the type of the event alone. */
  typeTells?: string;
  /** A key that is not listed stands for the field of its own name. */
  values?: Partial<Record<keyof Event, ValueSource>>;
}

type OfType<Event, Type> = Event extends { type: infer Types } ? (Type extends Types ? Event : never) : never;
type Listing<Keys extends PropertyKey> = [Keys] extends [never]
  ? unknown
  : { values: Record<Keys, ValueSource> };
type FieldName<Name extends NodeName> = Name extends unknown ? keyof FieldsOf<Name> : never;

/** It does not compile without every type of event, and every key that is not a field of the node. */
export type EventSources<Event extends DomainEvent, Name extends NodeName, State = ActorState> = {
  [Type in Event['type']]: EventSource<OfType<Event, Type>, State> &
    Listing<Exclude<keyof OfType<Event, Type>, 'type' | 'v' | FieldName<Name>>>;
};
