import { recordAudit } from '#audit';
import { Reply } from '#bus';
import {
  actorRoutes,
  ApiError,
  POSITION_HEADER,
  quoted,
  type ActorAnswer,
  type Author,
  type BatchResult,
  type ErrorDescription,
} from '#contracts';
import { lock } from '#database';
import { EventStore, type EventTransaction } from '#event-store';
import { parseJson } from '#json';
import { ServiceContext } from '#service';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import type { ActorPermissions } from '../access/actor-permissions.js';
import { StoredAnswerAccess, type Disclosures } from '../access/stored-answer-access.js';
import { etagOf } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import { BatchPace, notReached } from '../batch/batch-pace.js';
import { requestsAmong, sliceBatch, type BatchEntry } from '../batch/batch-slices.js';
import { idIn, type ActorRequest } from '../request/actor-request.js';
import { CheckpointReader } from '../storage/checkpoints.js';
import { Erasures } from '../storage/erasures.js';
import { IdempotencyKeys, type IdempotentRequest, type StoredAnswer } from '../storage/idempotency-keys.js';
import { ActorRun, type RunContext } from './actor-run.js';
import { ActorScope } from './actor-scope.js';

/** What all the requests of one call share. */
export interface WriteCall {
  kind: ActorKind;
  author: Author;
  permissions: ActorPermissions;
  signal: AbortSignal;
  isPreview: boolean;
  idempotency: IdempotentRequest | undefined;
}

/** The state of one attempt at a call's transaction. A retry gets a new one. */
interface WriteAttempt extends RunContext {
  transaction: EventTransaction;
  call: WriteCall;
}

interface Outcome {
  body: unknown;
  headers?: Record<string, string>;
}

/** Runs requests against their actors, in one transaction. */
@Injectable()
export class ActorWriter {
  constructor(
    private readonly store: EventStore,
    private readonly idempotencyKeys: IdempotencyKeys,
    private readonly settings: Settings,
    private readonly context: ServiceContext,
  ) {}

  writeOne(call: WriteCall, request: ActorRequest): Promise<Reply> {
    return this.write(
      call,
      async (attempt) => {
        const { etag, ...body } = await run(await this.scopeOf(attempt, [request]), attempt, request);
        return { body, headers: { etag } };
      },
      (access, { body, head }) =>
        access.answerAgain(request, parseJson(body.toString()) as ActorAnswer, String(head.headers?.etag)),
    );
  }

  /** Each entry succeeds or fails on its own, and those that succeed commit together. */
  async writeEach(call: WriteCall, entries: BatchEntry[]): Promise<Reply> {
    const pace = new BatchPace(call.signal);
    let refused: ErrorDescription[] = [];
    const reply = await this.write(
      call,
      async (attempt) => {
        const results = await this.runBatch(attempt, entries, pace);
        refused = results.flatMap((result) =>
          result.status === 403 && 'error' in result ? (result.error as ErrorDescription) : [],
        );
        return { body: { results } };
      },
      async (access, { body }) => {
        const { results } = parseJson(body.toString()) as unknown as { results: BatchResult[] };
        for (const [index, entry] of entries.entries()) {
          call.signal.throwIfAborted();
          if (!(entry instanceof ApiError)) results[index] = await access.resultAgain(entry, results[index]!);
        }
        return { results };
      },
    );
    if (refused[0])
      await this.context.refusals.note(call.author, actorRoutes.sendBatch, refused[0], refused.length);
    return reply;
  }

  private async runBatch(
    attempt: WriteAttempt,
    entries: BatchEntry[],
    pace: BatchPace,
  ): Promise<BatchResult[]> {
    const { transaction, call } = attempt;
    const results: BatchResult[] = [];
    for (const slice of await sliceBatch(transaction.sql, call.kind, entries)) {
      if (results.length > 0) await save(attempt);
      transaction.keepMemoryFor(slice.bytesAhead);
      const scope = await this.scopeOf(attempt, requestsAmong(slice.entries));
      for (const entry of slice.entries) {
        results.push(entry instanceof ApiError ? failure(entry) : await runEntry(scope, attempt, entry));
        await pace.afterEntry();
        if (!pace.isOverdue) continue;
        const left = entries.slice(results.length);
        return [...results, ...left.map((each) => failure(each instanceof ApiError ? each : notReached()))];
      }
    }
    return results;
  }

  private async write(
    call: WriteCall,
    work: (attempt: WriteAttempt) => Promise<Outcome>,
    bodyAgain: (access: StoredAnswerAccess, stored: Reply) => Promise<unknown>,
  ): Promise<Reply> {
    const { kind, permissions, author, isPreview, idempotency, signal } = call;
    const inTransaction = async (transaction: EventTransaction) => {
      const checkpoints = new CheckpointReader(transaction, this.settings.limits);
      const disclosures: Disclosures = {};
      const attempt: WriteAttempt = {
        transaction,
        call,
        checkpoints,
        disclosures,
        erasures: new Erasures(transaction.sql, kind),
        deeds: [],
        previewVersions: new Map(),
      };
      const write = async () => {
        const { body, headers } = await (isPreview ? transaction.dryRun(() => work(attempt)) : work(attempt));
        return Reply.json(body, { headers: { ...headers, [POSITION_HEADER]: await save(attempt) } });
      };
      const answerAgain = async ({ reply, notes = '{}' }: StoredAnswer) => {
        transaction.reserveMemory(reply.body.length + notes.length);
        const access = new StoredAnswerAccess(
          transaction,
          kind,
          permissions,
          parseJson(notes) as Disclosures,
        );
        return Reply.json(await bodyAgain(access, reply), reply.head);
      };
      if (isPreview) return write();
      const writeWithNotes = async () => ({ reply: await write(), notes: JSON.stringify(disclosures) });
      const reply = await (idempotency
        ? this.idempotencyKeys.once(transaction.sql, idempotency, writeWithNotes, answerAgain)
        : write());
      await attempt.erasures.rewriteStoredAnswers();
      return reply;
    };
    return (await this.store.transact(author.caller?.identityId ?? null, inTransaction, signal)).result;
  }

  private async scopeOf(
    { transaction, call: { kind, permissions } }: WriteAttempt,
    requests: ActorRequest[],
  ) {
    let { model } = transaction;
    if (kind.isTyped) {
      await lock(transaction.sql, 'registry', { isShared: true });
      model = await this.store.models.current(transaction.sql);
    }
    const scope = new ActorScope(transaction, model, kind, permissions, requests, this.settings.limits);
    await scope.prepare();
    return scope;
  }
}

/** Returns the position that covers what has been saved. */
async function save({ transaction, call, erasures, deeds }: WriteAttempt): Promise<string> {
  const position = await transaction.save();
  if (call.isPreview) return position;
  await erasures.rewritePast();
  await recordAudit(transaction.sql, call.author, deeds.splice(0));
  return position;
}

async function run(
  scope: ActorScope,
  attempt: WriteAttempt,
  request: ActorRequest,
): Promise<ActorAnswer & { etag: string }> {
  const { previewVersions } = attempt;
  const { permissions, isPreview } = attempt.call;
  const stream = scope.streamOf(request);
  if (!stream) {
    // A caller who is limited to some actors gets the same 403 for a missing actor as for a forbidden one.
    const { reference, messages } = request;
    permissions.demand(
      { reference, id: idIn(reference) ?? reference, number: undefined },
      messages,
      permissions.attributesOfAny(scope.model),
    );
    const hint = reference === 'new' ? ". A new actor's first message is 'create'" : '';
    throw new ApiError('NOT_FOUND', `There is no ${scope.kind.type} ${quoted(reference)}${hint}`);
  }
  if (isPreview && !previewVersions.has(stream.id)) previewVersions.set(stream.id, stream.storedVersion);
  const answer = await new ActorRun(scope, attempt, request, stream).run();
  return { ...answer, etag: etagOf(previewVersions.get(stream.id) ?? stream.version) };
}

async function runEntry(
  scope: ActorScope,
  attempt: WriteAttempt,
  request: ActorRequest,
): Promise<BatchResult> {
  const stream = scope.streamOf(request);
  stream?.endCommit();
  const rollBack = stream?.savepoint();
  try {
    return { status: 200, ...(await run(scope, attempt, request)) };
  } catch (error) {
    if (!(error instanceof ApiError) || error.status >= 500) throw error;
    rollBack?.();
    return failure(error);
  }
}

function failure(error: ApiError): BatchResult {
  return { status: error.status, error: error.describe() };
}
