import type { FieldsOf, NodeName } from '#contracts';
import type { DomainEvent } from '#event-store';
import type { ActorState } from './actor-state.js';
import type { DecisionContext, Target } from './decision.js';

/** Marks an event value that is the id of the node that the event is about. */
export const ID = Symbol('id');
/** Marks an event value that reveals no field, and so is always shown. */
export const NO_FIELD: readonly string[] = [];

/** The graph fields that an event value reveals. `idIn` names the table of the part whose id the value is. */
export type ValueSource = string | readonly string[] | typeof ID | { idIn: string };

/**
 * Maps one type of event to the graph fields that it reveals, so that history hides what a query would hide. The
 * event is about the actor, unless `part` or `link` names another node.
 */
export interface EventSource<Event = Record<string, unknown>, State = ActorState> {
  part?: { table: string; idKey: string };
  link?(event: Event, state: State, context: Pick<DecisionContext, 'typedActors'>): Target | undefined;
  /** A field that the event's type alone reveals, as `OrderCancelled` reveals `orderState`. */
  typeTells?: string;
  /** By default, an event's key reveals the field of the same name. */
  values?: Partial<Record<keyof Event, ValueSource>>;
}

type OfType<Event, Type> = Event extends { type: infer Types } ? (Type extends Types ? Event : never) : never;
type Listing<Keys extends PropertyKey> = [Keys] extends [never]
  ? unknown
  : { values: Record<Keys, ValueSource> };
type FieldName<Name extends NodeName> = Name extends unknown ? keyof FieldsOf<Name> : never;

/** Must list every event type, and in `values` every event key that is not a field of the node. */
export type EventSources<Event extends DomainEvent, Name extends NodeName, State = ActorState> = {
  [Type in Event['type']]: EventSource<OfType<Event, Type>, State> &
    Listing<Exclude<keyof OfType<Event, Type>, 'type' | 'v' | FieldName<Name>>>;
};
