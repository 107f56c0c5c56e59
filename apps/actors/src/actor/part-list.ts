import { ApiError, limitExceeded } from '#contracts';
import type { JsonObject } from '#json';
import { noParts, type ActorState, type Moment, type PartState } from './actor-state.js';
import type { DecisionContext } from './decision.js';
import { mergeFields } from './dynamic-fields.js';

const NONE = Object.freeze(noParts<never>());

/** The parts of one kind in an actor's state, by id. The state has no key for them until the first is added. */
export class PartList<Part extends PartState> {
  private readonly counterKey: string;

  /** `singular` and `plural` name the parts in refusals. */
  constructor(
    private readonly key: string,
    private readonly singular: string,
    private readonly plural = key,
  ) {
    this.counterKey = `${key}Created`;
  }

  of(actor: ActorState): Record<string, Part> {
    return (keysOf(actor)[this.key] as Record<string, Part> | undefined) ?? NONE;
  }

  /** Throws `NOT_FOUND` if the actor has no such part. */
  find(actor: ActorState, id: string): Part {
    const part = this.of(actor)[id];
    if (!part) throw new ApiError('NOT_FOUND', `The actor has no ${this.singular} ${id}`);
    return part;
  }

  /** The id for a new part. Throws for a taken id, or at the limit, which by default counts deleted parts. */
  idForNew(
    actor: ActorState,
    chosenId: string | null | undefined,
    context: DecisionContext,
    count = this.created(actor),
    limit: 'actorParts' | 'orderLines' = 'actorParts',
  ): string {
    if (chosenId && this.of(actor)[chosenId]) throw duplicateId(chosenId);
    if (count >= context.limits[limit])
      throw limitExceeded(limit, context.limits, `The number of ${this.plural}`);
    return chosenId ?? context.newId();
  }

  add(
    actor: ActorState,
    id: string,
    { at, isFirstCommit }: Moment,
    values: Omit<Part, keyof PartState>,
    dynamic?: JsonObject,
  ): void {
    const parts = (keysOf(actor)[this.key] ??= noParts()) as Record<string, PartState>;
    const ordinal = (keysOf(actor)[this.counterKey] = this.created(actor) + 1);
    const createdAt = actor.isBackdated && isFirstCommit ? actor.createdAt : at;
    parts[id] = Object.assign(
      { ordinal, createdAt, lastModified: at, dynamic: mergeFields({}, dynamic) },
      values,
    );
  }

  /** Marks the part as modified, and gives it to be changed in place. */
  touch(actor: ActorState, id: string, { at }: Moment): Part {
    const part = this.of(actor)[id]!;
    part.lastModified = at;
    return part;
  }

  remove(actor: ActorState, id: string): void {
    delete this.of(actor)[id];
  }

  /** Leaves the state as if it had never had such a part. */
  clear(actor: ActorState): void {
    delete keysOf(actor)[this.key];
    delete keysOf(actor)[this.counterKey];
  }

  private created(actor: ActorState): number {
    return (keysOf(actor)[this.counterKey] as number | undefined) ?? 0;
  }
}

const keysOf = (actor: ActorState) => actor as unknown as Record<string, unknown>;

export function duplicateId(id: string): ApiError {
  return new ApiError('DUPLICATE_ID', `The id ${id} is taken`);
}
