import type { JsonObject } from '#json';

/** What an actor and each of its parts have. */
export interface NodeState {
  createdAt: string;
  lastModified: string;
  dynamic: JsonObject;
}

export interface PartState extends NodeState {
  /** Its place in the order in which the actor's parts were created. */
  ordinal: number;
}

export interface ActorState extends NodeState {
  number: string;
  channelKey: string | null;
  tags: string[];
  /** `createdAt` was given, and holds for the parts that were created with the actor too. */
  isBackdated?: boolean;
}

/** When an event happened, and who caused it. No two events of an actor share an instant. */
export interface Moment {
  at: string;
  isFirstCommit: boolean;
  identityId: string | null;
}

/** Without a prototype, V8 keeps it as a hash table and does not derive a new shape for every id. */
export function noParts<Part>(): Record<string, Part> {
  return Object.create(null) as Record<string, Part>;
}

export function newActor(number: string, at: string): ActorState {
  return { number, channelKey: null, tags: [], createdAt: at, lastModified: at, dynamic: {} };
}
