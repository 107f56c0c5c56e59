import type { AttributeTest } from '#access';
import type { ActorAnswer, BatchResult, Checkpoint } from '#contracts';
import type { EventTransaction } from '#event-store';
import type { Visibility } from '#visibility';
import { actorAggregate, lastLivingState, versionIn } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import type { ActorState } from '../actor/actor-state.js';
import type { Secret } from '../actor/telling-refusal.js';
import { creationOf, idIn, numberIn, type ActorRequest } from '../request/actor-request.js';
import { storedActors } from '../storage/stored-actors.js';
import type { ActorNames, ActorPermissions } from './actor-permissions.js';
import { ActorView } from './actor-view.js';
import { LinkTargets } from './link-targets.js';

/** Stored with an idempotent answer, so that the answer can be filtered again if the caller's rights change. */
interface Disclosure {
  /** The unfiltered history. */
  history?: Checkpoint[];
  /** The stored value that a refusal's message revealed. */
  refusal?: { actorId: string; secret: Secret };
}

/** Keyed by `ActorRequest.path`. */
export type Disclosures = Record<string, Disclosure>;

/**
 * Rechecks access when an `Idempotency-Key` is repeated. The caller must still be allowed to send the request, and
 * the stored answer loses whatever they may no longer read.
 */
export class StoredAnswerAccess {
  private readonly visibility: Visibility;

  constructor(
    private readonly transaction: EventTransaction,
    private readonly kind: ActorKind,
    private readonly permissions: ActorPermissions,
    private readonly disclosures: Disclosures,
  ) {
    this.visibility = permissions.visibilityIn(transaction.model);
  }

  async resultAgain(request: ActorRequest, result: BatchResult): Promise<BatchResult> {
    if (!('error' in result)) return this.answerAgain(request, result, result.etag);
    // A 403 or 503 reveals nothing about the actor, so it needs no check.
    if (result.status !== 403 && result.status !== 503) await this.demandForRefusal(request);
    const { refusal } = this.disclosures[request.path] ?? {};
    if (!refusal || this.visibility.readsEverything) return result;
    if ((await this.viewOf(refusal.actorId))?.reads(refusal.secret)) return result;
    return { ...result, error: { ...result.error, message: refusal.secret.instead } };
  }

  async answerAgain<Answer extends ActorAnswer>(
    request: ActorRequest,
    answer: Answer,
    etag: string,
  ): Promise<Answer> {
    const { transaction, kind, permissions, visibility } = this;
    const { reference } = request;
    const [id = '', number] = answer.paths.map((path) => decodeURIComponent(path.split('/').at(-1)!));
    await this.demandOnActor({ reference, id, number }, request, versionIn(etag));

    const { getCheckpoints: shown } = answer.data;
    const revealsNumber = number !== undefined && idIn(reference) === id && !creationOf(request);
    if (visibility.readsEverything || !(revealsNumber || shown)) return answer;
    const view = await this.viewOf(id);
    // An actor that one request both created and deleted has no stored state, and held only the caller's own data.
    if (!view) return answer;
    const paths = revealsNumber && !view.readsNumber() ? answer.paths.slice(0, 1) : answer.paths;
    if (!Array.isArray(shown)) return { ...answer, paths };
    const targets = new LinkTargets(transaction.sql, visibility, kind, permissions);
    const getCheckpoints = await view.history(this.disclosures[request.path]?.history ?? shown, targets);
    return { ...answer, paths, data: { ...answer.data, getCheckpoints } };
  }

  private async viewOf(id: string): Promise<ActorView | undefined> {
    const state = await this.lastStateOf(id);
    return state ? new ActorView(this.visibility, this.kind, id, [state]) : undefined;
  }

  /** The actor as it is, or as it was before its deletion. */
  private async lastStateOf(id: string): Promise<ActorState | null> {
    const { transaction } = this;
    const stream = await transaction.load(actorAggregate(this.kind), id);
    const state = await lastLivingState(transaction, this.kind, stream);
    // Saving unloads the stream. A batch may name thousands.
    await transaction.save();
    return state;
  }

  /** A stored refusal needs a check too: it can reveal that the actor exists, or its ETag. */
  private async demandForRefusal(request: ActorRequest): Promise<void> {
    const { transaction, kind, permissions } = this;
    const { reference, messages } = request;
    const names = { reference, id: idIn(reference) ?? reference, number: undefined };
    const creation = creationOf(request);
    if (creation) {
      const number = kind.chosenNumber(creation) ?? numberIn(reference);
      if (permissions.allows({ ...names, number }, messages, () => true)) return;
    }
    if (permissions.allows(names, messages)) return;
    const actor = (await storedActors(transaction.sql, kind, [reference])).get(names.id);
    if (actor) await this.demandOnActor({ reference, id: actor.id, number: actor.number }, request);
    // The actor is gone, perhaps by a later entry of the same batch, and has no attributes left to test.
    else permissions.demand(names, messages, () => true);
  }

  /**
   * The caller's attributes must match the actor now, or at the version `answered`. Otherwise someone else's later
   * change would make a saved write look refused. History needs a match now, unless the request deleted the actor.
   */
  private async demandOnActor(
    names: ActorNames,
    { messages }: ActorRequest,
    answered?: number,
  ): Promise<void> {
    const { transaction, kind, permissions } = this;
    if (permissions.allows(names, messages)) return;
    // A grant may name the actor by a number that the answer has left out.
    names.number ??= (await this.lastStateOf(names.id))?.number;
    permissions.demand(names, messages, () => true);

    const stream = await transaction.load(actorAggregate(kind), names.id);
    const testOf = (state: ActorState | null): AttributeTest | undefined =>
      state ? permissions.attributesOf(state, names.id, transaction.model) : undefined;
    const has = (type: string) => messages.some((message) => message.type === type);
    let meets = testOf(stream.state);
    const mayLookBack = answered !== undefined && (has('delete') || !has('getCheckpoints'));
    if (mayLookBack && !permissions.allows(names, messages, meets)) {
      meets = testOf(await transaction.stateAt(stream, has('delete') ? answered - 1 : answered));
      // An actor that this one request made and deleted has no stored state.
      if (!has('getCheckpoints')) meets ??= () => true;
    }
    permissions.demand(names, messages, meets);
    // Saving unloads the stream. A batch may name thousands.
    await transaction.save();
  }
}
