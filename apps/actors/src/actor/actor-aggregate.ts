import {
  instantAfter,
  type Aggregate,
  type CommitContext,
  type DomainEvent,
  type Stream,
} from '#event-store';
import type { ActorKind } from './actor-kind.js';
import type { ActorState, PartState } from './actor-state.js';
import type { Fact } from './decision.js';
import { NO_FIELD, type EventSources } from './event-sources.js';

export type Deleted = Fact<'Deleted'>;
export type Rewound = Fact<'Rewound', { toVersion: number }>;

export const LIFE_CYCLE_SOURCES: EventSources<Deleted | Rewound, never> = {
  Deleted: {},
  Rewound: { values: { toVersion: NO_FIELD } },
};

/** The state is null before the actor is created and after it is deleted. */
export type ActorAggregate = Aggregate<ActorState | null, DomainEvent>;
export type ActorStream = Stream<ActorState | null, DomainEvent>;

/** Wraps a decider with what all actors share: creation, deletion, rewinding and event times. */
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
      if (state === null) return decider.start(event, moment);
      if (event.type === 'Deleted') return null;
      if (event.type === 'Rewound') return restore(kind, state, commit.pastState as ActorState, moment.at);
      decider.evolve(state, event, moment);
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
  return { ...past, lastModified: at };
}

/** An actor's ETag is the version of its stream. */
export const etagOf = (version: number) => `"${version}"`;
export const versionIn = (etag: string) => Number(etag.slice(1, -1));
