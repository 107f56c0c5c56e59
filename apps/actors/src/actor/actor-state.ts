import type { JsonObject } from '#json';

/** What an actor and each of its parts have. */
export interface NodeState {
  createdAt: string;
  lastModified: string;
  dynamic: JsonObject;
}

export interface PartState extends NodeState {
  /** The part's position in creation order, from 1. */
  ordinal: number;
}

export interface ActorState extends NodeState {
  number: string;
  channelKey: string | null;
  tags: string[];
  /** The caller chose `createdAt`. Parts created in the actor's first commit get the same time. */
  isBackdated?: boolean;
  /** When its personal data was last erased. */
  erasedAt?: string;
}

/** When an event happened, and who caused it. No two events of an actor share an instant. */
export interface Moment {
  at: string;
  isFirstCommit: boolean;
  identityId: string | null;
}

/** V8 stores an object without a prototype as a hash table, and so makes no hidden class for each new id. */
export function noParts<Part>(): Record<string, Part> {
  return Object.create(null) as Record<string, Part>;
}

export function newActor(number: string, at: string): ActorState {
  return { number, channelKey: null, tags: [], createdAt: at, lastModified: at, dynamic: {} };
}
