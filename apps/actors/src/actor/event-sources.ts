import type { DomainEvent } from '#event-store';
import type { Target } from './actor-kind.js';
import type { ActorState } from './actor-state.js';
import type { Surroundings } from './decider.js';

/** The primary key of the node that the event is about. */
export const ID = Symbol('id');
/** No value of the graph. */
export const NO_FIELD: readonly string[] = [];

/** The fields that a value of an event gives away, or the table of the part whose id it is. */
export type ValueSource = string | readonly string[] | typeof ID | { idIn: string };

/** Where the graph has what one type of event says. Without `part` or `link`, the event is about the actor. */
export interface EventSource<Event = Record<string, unknown>, State = ActorState> {
  part?: { table: string; idKey: string };
  link?(event: Event, state: State, surroundings: Pick<Surroundings, 'typedActors'>): Target | undefined;
  /** The field whose value follows from the type of the event alone. */
  typeTells?: string;
  values: Record<Exclude<keyof Event, 'type' | 'v'>, ValueSource>;
}

type OfType<Event, Type> = Event extends { type: infer Types } ? (Type extends Types ? Event : never) : never;

/** A type or key that is missing here does not compile. One that only a stored event has is shown to nobody limited. */
export type EventSources<Event extends DomainEvent, State = ActorState> = {
  [Type in Event['type']]: EventSource<OfType<Event, Type>, State>;
};
