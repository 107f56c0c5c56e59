import { limitExceeded } from '#contracts';
import { countJsonValues, jsonPieces } from '#json';
import type { Limits } from '#settings';
import type { ActorStream } from '../actor/actor-aggregate.js';

/** Actors are loaded whole, so their size is limited. A new one is already bounded by its request's size. */
export function demandBoundedSize(
  { state, storedVersion, hasOpenCommit }: ActorStream,
  limits: Limits,
): void {
  if (storedVersion === 0 || !hasOpenCommit) return;
  const total = (measure: (piece: string) => number) =>
    jsonPieces(state).reduce((sum, piece) => sum + measure(piece), 0);
  const bytes = total((piece) => Buffer.byteLength(piece));
  if (bytes > limits.actorBytes) throw limitExceeded('actorBytes', limits, 'The size of the actor in bytes');
  if (bytes > limits.actorValues && total(countJsonValues) > limits.actorValues) {
    throw limitExceeded('actorValues', limits, 'The number of JSON values in the actor');
  }
}
