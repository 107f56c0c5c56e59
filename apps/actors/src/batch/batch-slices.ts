import { ApiError } from '#contracts';
import type { Sql } from '#database';
import type { ActorKind } from '../actor/actor-kind.js';
import { commandsOf, creationOf, idIn, type ActorRequest } from '../request/actor-request.js';
import { storedActors, type StoredActor } from '../storage/stored-actors.js';

/** A request, or the reason why it could not be read. */
export type BatchEntry = ActorRequest | ApiError;

export interface Slice {
  entries: BatchEntry[];
  /** The stored size of the actors in the largest slice from this one on. */
  bytesAhead: number;
}

const BYTES_PER_SLICE = 2 * 1024 * 1024;
const BYTES_PER_COMMAND = 200;

export const requestsAmong = (entries: BatchEntry[]) =>
  entries.flatMap((entry) => (entry instanceof ApiError ? [] : [entry]));

/** Cuts a batch into slices that fit in memory. A short entry may name a large actor, so sizes are looked up. */
export async function sliceBatch(sql: Sql, kind: ActorKind, entries: BatchEntry[]): Promise<Slice[]> {
  const references = requestsAmong(entries).flatMap((request) =>
    creationOf(request) ? [] : request.reference,
  );
  const actors = await storedActors(sql, kind, references);
  const slices: Slice[] = [];
  let bytesAhead = 0;
  for (const slice of cutIntoSlices(entries, actors).reverse()) {
    const loaded = [...new Set(slice.map((entry) => actorOf(entry, actors)))];
    const bytes = loaded.reduce((sum, actor) => sum + (actor?.bytes ?? 0), 0);
    bytesAhead = Math.max(bytesAhead, bytes);
    slices.push({ entries: slice, bytesAhead });
  }
  return slices.reverse();
}

/** An actor's size counts once per slice, so consecutive entries for a large actor load and store it once. */
export function cutIntoSlices(
  entries: BatchEntry[],
  actors: ReadonlyMap<string, StoredActor>,
): BatchEntry[][] {
  const slices: BatchEntry[][] = [];
  const loaded = new Set<StoredActor | undefined>();
  let [commandBytes, actorBytes] = [0, 0];
  for (const entry of entries) {
    const actor = actorOf(entry, actors);
    const own = commandBytesOf(entry);
    const isRepeat = actor !== undefined && loaded.has(actor);
    const weight = commandBytes + own + (isRepeat ? 0 : actorBytes + (actor?.bytes ?? 0));
    if (slices.length === 0 || weight > BYTES_PER_SLICE) {
      slices.push([]);
      loaded.clear();
      [commandBytes, actorBytes] = [0, 0];
    }
    slices.at(-1)!.push(entry);
    commandBytes += own;
    if (!loaded.has(actor)) actorBytes += actor?.bytes ?? 0;
    loaded.add(actor);
  }
  return slices;
}

function actorOf(entry: BatchEntry, actors: ReadonlyMap<string, StoredActor>): StoredActor | undefined {
  return entry instanceof ApiError ? undefined : actors.get(idIn(entry.reference) ?? entry.reference);
}

function commandBytesOf(entry: BatchEntry): number {
  if (entry instanceof ApiError) return 0;
  return (
    entry.messages.reduce((count, message) => count + 1 + commandsOf(message).length, 0) * BYTES_PER_COMMAND
  );
}
