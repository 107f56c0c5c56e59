import {
  instantAfter,
  type Aggregate,
  type CommitContext,
  type DomainEvent,
  type EventTransaction,
  type Stream,
} from '#event-store';
import type { ActorKind } from './actor-kind.js';
import type { ActorState, PartState } from './actor-state.js';
import type { Fact } from './decision.js';
import { eraseState, type Erased, type Redacted } from './erased-values.js';
import { NO_FIELD, type EventSources } from './event-sources.js';

export type Deleted = Fact<'Deleted'>;
export type Rewound = Fact<'Rewound', { toVersion: number }>;

export const LIFE_CYCLE_SOURCES: EventSources<Deleted | Rewound | Erased | Redacted, never> = {
  Deleted: {},
  Erased: {},
  Redacted: {},
  Rewound: { values: { toVersion: NO_FIELD } },
};

/** The state is null before the actor is created and after it is deleted. */
export type ActorAggregate = Aggregate<ActorState | null, DomainEvent>;
export type ActorStream = Stream<ActorState | null, DomainEvent>;

/** Wraps a decider with what all actors share: creation, deletion, erasure, rewinding and event times. */
export function actorAggregate(kind: ActorKind): ActorAggregate {
  const { decider } = kind;
  return {
    streamType: kind.type,
    snapshotFormat: 3,
    initialState: () => null,
    looksBackTo: (event) => (event.type === 'Rewound' ? (event as Rewound).toVersion : undefined),

    evolve(state, event, commit) {
      const moment = {
        at: timeOfNextEvent(state, commit),
        isFirstCommit: commit.version === 1,
        identityId: commit.identityId,
      };
      if (state === null) return event.type === 'Erased' ? null : decider.start(event, moment);
      if (event.type === 'Deleted') return null;
      if (event.type === 'Rewound') return restore(kind, state, commit.pastState as ActorState, moment.at);
      if (event.type === 'Erased') erase(kind, state, moment.at);
      else if (event.type !== 'Redacted') decider.evolve(state, event, moment);
      state.lastModified = moment.at;
      return state;
    },

    rows(state, id) {
      if (state === null) return [];
      return [
        [kind.table, [kind.row(state, id)]],
        ...kind.details.map((table): ReturnType<ActorAggregate['rows']>[0] => [table, table.rows(state, id)]),
      ];
    },
  };
}

/** The stored actor as it is, or as it was before its deletion. */
export async function lastLivingState(
  transaction: EventTransaction,
  kind: ActorKind,
  stream: ActorStream,
): Promise<ActorState | null> {
  if (stream.state || stream.storedVersion === 0) return stream.state;
  const mortal = actorAggregate(kind);
  const aggregate: ActorAggregate = {
    ...mortal,
    evolve: (state, event, commit) =>
      event.type === 'Deleted' ? state : mortal.evolve(state, event, commit),
  };
  return transaction.stateAt({ aggregate, id: stream.id }, stream.storedVersion);
}

/** Every part counts as changed. Which of them held something can no longer be told from the redacted events. */
function erase(kind: ActorKind, state: ActorState, at: string): void {
  eraseState(kind, state);
  state.erasedAt = at;
  for (const part of kind.decider.partsOf(state).flatMap((parts) => Object.values(parts)))
    part.lastModified = at;
}

/** Always after the last event, even within one commit or when replicas' clocks differ. */
function timeOfNextEvent(state: ActorState | null, { at }: CommitContext): string {
  return state === null || at > state.lastModified ? at : instantAfter(state.lastModified);
}

/** A rewind counts as a change: `lastModified` moves forward on the actor and on each part that differs. */
function restore({ decider }: ActorKind, present: ActorState, past: ActorState, at: string): ActorState {
  const contentOf = (part?: PartState) => JSON.stringify({ ...part, lastModified: undefined });
  const presentParts = decider.partsOf(present);
  decider.partsOf(past).forEach((parts, index) => {
    for (const [id, part] of Object.entries(parts)) {
      const current = presentParts[index]?.[id];
      part.lastModified = current && contentOf(current) === contentOf(part) ? current.lastModified : at;
    }
  });
  return { ...past, lastModified: at, ...(present.erasedAt && { erasedAt: present.erasedAt }) };
}

/** An actor's ETag is the version of its stream. */
export const etagOf = (version: number) => `"${version}"`;
export const versionIn = (etag: string) => Number(etag.slice(1, -1));
