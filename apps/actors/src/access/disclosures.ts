import type { Checkpoint } from '#contracts';
import type { Secret } from '../actor/telling-refusal.js';

/** What it takes to judge one result again, for a caller whose rights have changed since. */
export interface Disclosure {
  /** The history before anything was left out of it. */
  history?: Checkpoint[];
  /** What the message of a refusal has told. */
  refusal?: { actorId: string; secret: Secret };
}

/** By the path of a request's messages. */
export type Disclosures = Record<string, Disclosure>;
