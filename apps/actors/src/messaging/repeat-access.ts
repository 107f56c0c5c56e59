import type { AttributeTest } from '#access';
import type { BatchResult } from '#contracts';
import type { EventTransaction } from '#event-store';
import { actorAggregate } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import type { ActorState } from '../actor/actor-state.js';
import type { ActorNames, ActorPermissions } from './actor-permissions.js';
import { creationOf, type ActorRequest } from './actor-request.js';
import { idIn, numberIn } from './actor-scope.js';
import { versionIn } from './etag.js';
import { storedActors } from './stored-actors.js';

/** Gives a stored answer again only to a caller who may still send its request. */
export class RepeatAccess {
  constructor(
    private readonly transaction: EventTransaction,
    private readonly kind: ActorKind,
    private readonly permissions: ActorPermissions,
  ) {}

  async demand(request: ActorRequest, result: BatchResult): Promise<void> {
    if ('error' in result) {
      // These two say nothing about the actor.
      if (result.status !== 403 && result.status !== 503) await this.demandForRefusal(request);
      return;
    }
    const [id, number] = result.paths.map((path) => decodeURIComponent(path.split('/').at(-1)!));
    await this.demandOnActor(
      { reference: request.reference, id: id!, number },
      request,
      versionIn(result.etag),
    );
  }

  /** A refusal too tells something, such as that the actor exists, or its ETag. */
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
   * An attribute must fit the actor as it is, or as the request left it, so that another's later change does
   * not make a saved write look refused. History is given only while the actor is within reach.
   */
  private async demandOnActor(
    names: ActorNames,
    { messages }: ActorRequest,
    answered?: number,
  ): Promise<void> {
    const { transaction, kind, permissions } = this;
    if (permissions.allows(names, messages)) return;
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
    // Lets go of the stream, since a batch may name thousands.
    await transaction.save();
  }
}
