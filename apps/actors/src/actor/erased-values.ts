import { declarationOf, type Checkpoint } from '#contracts';
import type { DomainEvent } from '#event-store';
import { isJsonObject, type JsonObject, type JsonValue } from '#json';
import type { ActorKind } from './actor-kind.js';
import type { ActorState } from './actor-state.js';
import type { Fact } from './decision.js';

export type Erased = Fact<'Erased'>;
/** Stands in for an event about a part that was erased whole. It keeps that event's place in time. */
export type Redacted = Fact<'Redacted'>;

type AnyEvent = Checkpoint['events'][number];

const LIFE_CYCLE = ['Deleted', 'Rewound', 'Erased', 'Redacted'];

/** What stays of an address, or of a change to one. */
export function countryOf({ countryCode }: JsonObject): JsonObject {
  return countryCode === undefined ? {} : { countryCode };
}

/** Changes the state in place, to what its redacted events fold to. */
export function eraseState(kind: ActorKind, state: ActorState): void {
  state.dynamic = {};
  kind.erase?.(state);
  for (const { list, erase } of kind.details.flatMap(({ parts }) => parts ?? [])) {
    if (erase === 'whole') list.clear(state);
    else
      for (const part of Object.values(list.of(state))) {
        part.dynamic = {};
        erase?.from(part);
      }
  }
}

/** The events of one commit, without the personal data that an erasure at `erasedVersion` removed. */
export function redactCommit<Event extends DomainEvent>(
  kind: ActorKind,
  { version, events }: { version: number; events: Event[] },
  erasedVersion: number,
): Event[] {
  if (version > erasedVersion) return events;
  const last = version === erasedVersion ? events.findLastIndex(({ type }) => type === 'Erased') : -1;
  return events.map((event, at) =>
    last >= 0 && at > last ? event : (redactEvent(kind, event as AnyEvent) as Event),
  );
}

/** An event's values that an erasure removes, each with its key and the graph's field that it sets. */
export function personalValuesOf(kind: ActorKind, event: DomainEvent) {
  if (LIFE_CYCLE.includes(event.type)) return { values: [], isErasedWhole: false };
  const source = kind.eventSources[event.type];
  // To pass over an unknown event would leave its data behind in silence.
  if (!source) throw new Error(`The event ${event.type} of a ${kind.type} cannot be erased`);
  const parts = kind.details.find(({ name }) => name === source.part?.table)?.parts;
  const erases = parts?.erases ?? declarationOf(kind.type).erases ?? [];
  const values = Object.entries(event as AnyEvent).flatMap(([key, value]) => {
    const field = source.values?.[key] ?? key;
    return typeof field === 'string' && erases.includes(field)
      ? [{ key, field, value: value as JsonValue }]
      : [];
  });
  return { values, isErasedWhole: parts?.erase === 'whole' };
}

function redactEvent(kind: ActorKind, event: AnyEvent): AnyEvent {
  const { values, isErasedWhole } = personalValuesOf(kind, event);
  if (isErasedWhole) return { type: 'Redacted', v: 1 } satisfies Redacted;
  const redacted = { ...event };
  for (const { key, field, value } of values.filter((each) => each.value !== undefined))
    redacted[key] = !isJsonObject(value) ? null : field === 'dynamic' ? {} : countryOf(value);
  return redacted;
}
