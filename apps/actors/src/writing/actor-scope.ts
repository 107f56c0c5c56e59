import type { EventTransaction } from '#event-store';
import type { Model } from '#graph-model';
import type { Limits } from '#settings';
import type { Visibility } from '#visibility';
import type { ActorPermissions } from '../access/actor-permissions.js';
import { LinkTargets } from '../access/link-targets.js';
import {
  actorAggregate,
  lastLivingState,
  type ActorAggregate,
  type ActorStream,
} from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import type { ActorState } from '../actor/actor-state.js';
import type { DecisionContext } from '../actor/decision.js';
import { newId } from '../actor/new-id.js';
import {
  commandsOf,
  creationOf,
  idIn,
  numberIn,
  onlyErases,
  type ActorRequest,
} from '../request/actor-request.js';
import { ActorNumbers, drawNumbers } from '../storage/actor-numbers.js';
import { PartOwners } from '../storage/part-owners.js';
import { deletedActors } from '../storage/stored-actors.js';

/**
 * What the requests of one transaction need from the database. `prepare` loads it in a few statements, so a thousand
 * requests take no more round trips than one.
 */
export class ActorScope {
  readonly numbers: ActorNumbers;
  readonly partOwners: PartOwners;
  readonly visibility: Visibility;
  readonly targets: LinkTargets;
  readonly decisionContext: DecisionContext;
  private readonly aggregate: ActorAggregate;
  private readonly streams = new Map<string, ActorStream>();
  private readonly newIds = new Map<ActorRequest, string>();
  private readonly chosenNumbers: Set<string>;
  private deletedIds = new Map<string, string>();
  private readonly lastStates = new Map<string, ActorState>();
  private partNumbers: string[] = [];

  constructor(
    readonly transaction: EventTransaction,
    readonly model: Model,
    readonly kind: ActorKind,
    readonly permissions: ActorPermissions,
    private readonly requests: readonly ActorRequest[],
    limits: Limits,
  ) {
    const unnumbered = requests.filter((request) => creationOf(request) && !this.chosenNumberOf(request));
    this.numbers = new ActorNumbers(transaction.sql, kind, unnumbered.length);
    this.partOwners = new PartOwners(transaction.sql, kind);
    this.visibility = permissions.visibilityIn(model);
    this.targets = new LinkTargets(transaction.sql, this.visibility, kind, permissions, this.streams);
    this.aggregate = actorAggregate(kind);
    this.chosenNumbers = new Set(requests.flatMap((request) => this.chosenNumberOf(request) ?? []));
    this.decisionContext = {
      limits,
      typedActors: model.typedActors,
      newId,
      nextPartNumber: () => this.partNumbers.pop()!,
    };
  }

  async prepare(): Promise<void> {
    const { kind, requests, transaction } = this;
    const references = requests.filter((request) => !creationOf(request)).map((request) => request.reference);
    await this.numbers.lookUp([...this.chosenNumbers, ...references]);

    for (const request of requests.filter(creationOf))
      this.newIds.set(request, idIn(request.reference) ?? newId());
    const known = references.flatMap((reference) => [
      idIn(reference) ?? [],
      this.numbers.holderOf(reference) ?? [],
    ]);
    const toErase = requests.filter(onlyErases).flatMap(({ reference }) => numberIn(reference) ?? []);
    const unheld = this.permissions.runsErasures
      ? toErase.filter((number) => !this.numbers.holderOf(number))
      : [];
    this.deletedIds = await deletedActors(transaction.sql, kind, unheld);
    const ids = [...this.newIds.values(), ...known.flat(), ...this.deletedIds.values()];
    for (const stream of await transaction.loadMany(this.aggregate, ids)) this.streams.set(stream.id, stream);

    const commands = requests.flatMap((request) => request.messages.flatMap(commandsOf));
    await this.partOwners.lookUp(commands.flatMap((command) => kind.chosenPartId?.(command) ?? []));
    if (!kind.numberedParts) return;
    const { command: type, sequence, prefix } = kind.numberedParts;
    const count = commands.filter((command) => command.type === type).length;
    this.partNumbers = (await drawNumbers(transaction.sql, sequence, prefix, count)).reverse();
  }

  /** The stream that the request creates, or else the actor that it names: by id first, then by number. */
  streamOf(request: ActorRequest): ActorStream | undefined {
    const createdId = this.newIds.get(request);
    if (createdId) return this.streams.get(createdId);
    const { reference } = request;
    const named = [idIn(reference), this.numbers.holderOf(reference), this.deletedIds.get(reference)].flatMap(
      (id) => (id && this.streams.get(id)) || [],
    );
    return (
      named.find(({ state }) => state) ??
      (onlyErases(request) ? named.find(({ version }) => version > 0) : undefined)
    );
  }

  /** Null only for an actor that is still to be created. */
  async lastStateOf(stream: ActorStream): Promise<ActorState | null> {
    return (
      stream.state ?? this.lastStates.get(stream.id) ?? lastLivingState(this.transaction, this.kind, stream)
    );
  }

  /** Call it after each request that has succeeded. `state` is the last that the actor had. */
  record({ id, state: living }: ActorStream, state: ActorState): void {
    // Another actor may have taken the number of one that was deleted earlier.
    if (living || this.numbers.holderOf(state.number) === id)
      this.numbers.record(state.number, living ? id : undefined);
    if (living) return;
    this.lastStates.set(id, state);
    this.deletedIds.set(state.number, id);
  }

  /** The number that a `create` gives in its body, or else in the URL. */
  chosenNumberOf(request: ActorRequest): string | undefined {
    const creation = creationOf(request);
    return creation && (this.kind.chosenNumber(creation) ?? numberIn(request.reference));
  }

  generateNumber(prefix: string): Promise<string> {
    return this.numbers.generate(prefix, (number) => this.chosenNumbers.has(number));
  }
}
