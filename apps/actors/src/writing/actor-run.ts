import type { AttributeTest } from '#access';
import {
  ApiError,
  keyTextSchema,
  quoted,
  validate,
  type ActorAnswer,
  type ActorType,
  type Deed,
  type ParsedActorMessage,
} from '#contracts';
import { matchesEtag } from '#service';
import { ActorView } from '../access/actor-view.js';
import { keyOfTarget } from '../access/link-targets.js';
import type { Disclosures } from '../access/stored-answer-access.js';
import { etagOf, type ActorStream, type Deleted, type Rewound } from '../actor/actor-aggregate.js';
import type { Instruction } from '../actor/actor-kind.js';
import type { ActorState } from '../actor/actor-state.js';
import type { Creation } from '../actor/decider.js';
import { eraseState, redactCommit, type Erased } from '../actor/erased-values.js';
import { TellingRefusal } from '../actor/telling-refusal.js';
import {
  commandsOf,
  creationOf,
  idIn,
  numberIn,
  onlyErases,
  withPath,
  type ActorRequest,
} from '../request/actor-request.js';
import { splitCheckpointId, versionOfCheckpoint, type CheckpointReader } from '../storage/checkpoints.js';
import type { Erasures } from '../storage/erasures.js';
import { type ActorScope } from './actor-scope.js';
import { demandBoundedSize } from './actor-size.js';

/** What the requests of one call share within a transaction. */
export interface RunContext {
  checkpoints: CheckpointReader;
  disclosures: Disclosures;
  erasures: Erasures;
  /** For the audit trail. */
  deeds: Deed[];
  /** In a preview, each actor's version from before the call. */
  previewVersions: Map<string, number>;
}

/** Applies one request's messages to one actor. */
export class ActorRun {
  private readonly data: ActorAnswer['data'] = {};
  private readonly claimedPartIds = new Set<string>();
  /** The state before a `delete`, which the answer and the final access check still need. */
  private lastState: ActorState | null = null;
  /** An erasure removes values that grants may test, so the final access check uses the state before it. */
  private beforeErasure?: AttributeTest;
  private readonly deeds: Pick<Deed, 'action' | 'details'>[] = [];
  private readonly startVersion: number;

  constructor(
    private readonly scope: ActorScope,
    private readonly context: RunContext,
    private readonly request: ActorRequest,
    private readonly stream: ActorStream,
  ) {
    this.startVersion = stream.version;
  }

  /** After a refusal the stream may hold some of the events, and must be rolled back. */
  async run(): Promise<ActorAnswer> {
    const { scope, request, stream } = this;
    const { permissions } = scope;
    const chosenNumber = scope.chosenNumberOf(request);
    const first = onlyErases(request) ? await scope.lastStateOf(stream) : stream.state;
    if (!stream.state) this.lastState = first;
    const names = { reference: request.reference, id: stream.id, number: first?.number ?? chosenNumber };
    const before: AttributeTest = first
      ? permissions.attributesOf(first, stream.id, scope.model)
      : () => true;
    permissions.demand(names, request.messages, before);
    const etag = etagOf(stream.version);
    if (request.ifMatch !== undefined && !matchesEtag(request.ifMatch, etag, stream.version > 0))
      throw new ApiError('CONFLICT', 'The actor has changed since the ETag in If-Match', { etag });
    const showsNumber =
      !first ||
      idIn(request.reference) !== stream.id ||
      scope.visibility.readsEverything ||
      (await this.view()).readsNumber();

    for (const [index, message] of request.messages.entries()) {
      const path = `${request.path}[${index}]`;
      await this.receive(message, path).catch(async (error: unknown) => {
        throw await this.withoutSecret(withPath(error, path));
      });
    }

    const state = stream.state ?? this.lastState!;
    const after = this.beforeErasure ?? permissions.attributesOf(state, stream.id, scope.model);
    permissions.demand(names, request.messages, (condition) => before(condition) && after(condition));
    demandBoundedSize(stream, scope.decisionContext.limits);

    scope.record(stream, state);
    scope.partOwners.record([...this.claimedPartIds], stream.id);
    this.leaveTraces(state);
    const paths = showsNumber ? [stream.id, encodeURIComponent(state.number)] : [stream.id];
    return { paths: paths.map((name) => `resources/actors/${scope.kind.type}/${name}`), data: this.data };
  }

  private async receive(message: ParsedActorMessage, path: string): Promise<void> {
    this.data[message.type] = 'OK';
    // A later change is checked on its own outcome, or `erase` would let it move the actor out of reach.
    if (!['erase', 'delete', 'getCheckpoints'].includes(message.type)) this.beforeErasure = undefined;
    switch (message.type) {
      case 'create':
        await this.create(message.body);
        return this.applyCommands(message, path);
      case 'applyCommands':
        return this.applyCommands(message, path);
      case 'delete':
        this.lastState = this.state;
        this.deeds.push({ action: 'delete' });
        return this.stream.append({ type: 'Deleted', v: 1 } satisfies Deleted);
      case 'erase':
        return this.erase();
      case 'getCheckpoints':
        return this.listCheckpoints(message.body);
      case 'rewind':
        return this.rewind(message.body.checkpointId);
      default:
        return this.decide(message);
    }
  }

  private async create(creation: Creation<ActorType>): Promise<void> {
    const { scope, stream, request } = this;
    const { kind, decisionContext } = scope;
    if (stream.version > 0) {
      const actor = `The ${kind.type} ${quoted(request.reference)}`;
      if (stream.state) throw new ApiError('ALREADY_EXISTS', `${actor} already exists`);
      throw new ApiError('ALREADY_EXISTS', `${actor} has been deleted, and an id is never used again`, {
        isDeleted: true,
      });
    }
    const chosen = scope.chosenNumberOf(request);
    if (chosen !== undefined) {
      validate(keyTextSchema, chosen, { root: 'path.id', code: 'INVALID_MESSAGE_BODY' });
      if (chosen !== (numberIn(request.reference) ?? chosen)) {
        throw new ApiError(
          'INVALID_MESSAGE_BODY',
          `The ${kind.type}Number differs from the number in the URL`,
        );
      }
      if (scope.numbers.holderOf(chosen)) {
        throw new ApiError('ALREADY_EXISTS', `The ${kind.type} ${quoted(chosen)} already exists`);
      }
      if (scope.numbers.isRetired(chosen)) {
        const message = `The ${kind.type} ${quoted(chosen)} has been erased and deleted, so its number is not used again`;
        throw new ApiError('ALREADY_EXISTS', message, { isErased: true });
      }
    }
    const number = chosen ?? (await scope.generateNumber(kind.numberPrefix(creation, decisionContext)));
    stream.append(kind.decider.create(creation, number, decisionContext));
  }

  private async applyCommands(message: ParsedActorMessage, path: string): Promise<void> {
    const { scope } = this;
    for (const [index, command] of commandsOf(message).entries()) {
      try {
        const partId = scope.kind.chosenPartId?.(command);
        if (partId) this.claimPart(partId);
        const link = scope.kind.linkChangeOf?.(this.state, command, scope.decisionContext);
        // A link to a node that the caller cannot reach is hidden from them, so removing it does nothing.
        if (link?.isRemoval && !(await scope.targets.areInReach([link.target]))) continue;
        if (link && !link.isRemoval) await scope.targets.demand(link.target);
        this.decide(command);
      } catch (error) {
        throw withPath(error, `${path}.body.commands[${index}]`);
      }
    }
  }

  private decide(instruction: Instruction): void {
    const { kind, decisionContext } = this.scope;
    this.stream.append(...kind.decider.decide(this.state, instruction, decisionContext));
  }

  private erase(): void {
    const { scope, stream } = this;
    this.beforeErasure ??= scope.permissions.attributesOf(
      stream.state ?? this.lastState!,
      stream.id,
      scope.model,
    );
    this.deeds.push({ action: 'erase' });
    stream.append({ type: 'Erased', v: 1 } satisfies Erased);
  }

  /** The version of an erasure that has not reached the stored events yet, or 0. */
  private get pendingErasure(): number {
    return (
      this.stream.newCommits.findLast(({ events }) => events.some(({ type }) => type === 'Erased'))
        ?.version ?? 0
    );
  }

  /** Call it once nothing can refuse the request any more. */
  private leaveTraces({ number, erasedAt }: ActorState): void {
    const { scope, context, stream } = this;
    if (this.deeds.length === 0) return;
    const { type } = scope.kind;
    for (const { action, details } of this.deeds)
      context.deeds.push({
        action: `${type}.${action}`,
        resource: `actors/${type}/${stream.id}`,
        details: { number, ...details },
      });
    const erased = this.pendingErasure;
    if (erased) context.erasures.add(stream.id, erased);
    if (stream.state || !(erased || erasedAt)) return;
    scope.numbers.retire(number);
    context.erasures.retire(number);
  }

  private async rewind(checkpointId: string): Promise<void> {
    const { scope, stream } = this;
    this.lastState = this.state;
    const rewound: Rewound = { type: 'Rewound', v: 1, toVersion: versionOfCheckpoint(stream, checkpointId) };
    const past = (await scope.transaction.stateAt(stream, rewound.toVersion))!;
    if (this.pendingErasure) eraseState(scope.kind, past);
    // Another actor may since have taken the id of a part that this one deleted.
    const partIds = scope.kind.decider.partsOf(past).flatMap((parts) => Object.keys(parts));
    await scope.partOwners.lookUp(partIds);
    for (const partId of partIds) this.claimPart(partId);
    await this.demandReachOfLinksIn(past);
    this.deeds.push({ action: 'rewind', details: { checkpointId } });
    stream.appendLookingBack(rewound, past);
  }

  private async demandReachOfLinksIn(past: ActorState): Promise<void> {
    const { kind, decisionContext, targets } = this.scope;
    const present = new Set(kind.linksOf?.(this.state, decisionContext).map(keyOfTarget));
    const returning = kind.linksOf?.(past, decisionContext).filter((link) => !present.has(keyOfTarget(link)));
    if (await targets.areInReach(returning ?? [])) return;
    throw new ApiError('NOT_FOUND', 'The checkpoint has a link to a node that does not exist');
  }

  private async listCheckpoints(page: Parameters<CheckpointReader['list']>[1]): Promise<void> {
    const { scope, context, request, stream } = this;
    const history = await context.checkpoints.list(stream, page);
    const erased = this.pendingErasure;
    for (const each of erased ? history : [])
      each.events = redactCommit(scope.kind, { ...splitCheckpointId(each.checkpointId), ...each }, erased);
    this.data.getCheckpoints = history;
    if (scope.visibility.readsEverything) return;
    this.data.getCheckpoints = await (await this.view()).history(history, scope.targets);
    context.disclosures[request.path] = { history };
  }

  /** Hides a stored value in a refusal from a caller who may not read it. A new actor has only the caller's data. */
  private async withoutSecret(error: unknown): Promise<unknown> {
    if (!(error instanceof TellingRefusal) || creationOf(this.request)) return error;
    const { code, secret, details } = error;
    if (!this.scope.visibility.readsEverything && !(await this.view()).reads(secret))
      return new ApiError(code, secret.instead, details);
    this.context.disclosures[this.request.path] = { refusal: { actorId: this.stream.id, secret } };
    return error;
  }

  /** Uses the stored state as well, so that uncommitted changes cannot give the caller access to the actor. */
  private async view(): Promise<ActorView> {
    const { scope, stream } = this;
    const previewed = this.context.previewVersions.get(stream.id);
    const storedVersion = previewed ?? stream.storedVersion;
    const states = [stream.state ?? this.lastState!];
    if (storedVersion > 0 && stream.version > (previewed ?? this.startVersion))
      states.push((await scope.transaction.stateAt(stream, storedVersion)) ?? states[0]!);
    return new ActorView(scope.visibility, scope.kind, stream.id, states);
  }

  private claimPart(partId: string): void {
    this.scope.partOwners.demandFree(partId, this.stream.id);
    this.claimedPartIds.add(partId);
  }

  private get state(): ActorState {
    if (this.stream.state) return this.stream.state;
    throw new ApiError('NOT_FOUND', 'An earlier message has deleted the actor');
  }
}
