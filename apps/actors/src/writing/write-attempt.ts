import { recordAudit } from '#audit';
import { ApiError, quoted, type ActorAnswer, type Author, type BatchResult } from '#contracts';
import { lock } from '#database';
import type { EventTransaction } from '#event-store';
import type { ModelSource } from '#graph-model';
import type { Limits } from '#settings';
import type { ActorPermissions } from '../access/actor-permissions.js';
import { etagOf } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import { idIn, type ActorRequest } from '../request/actor-request.js';
import { CheckpointReader } from '../storage/checkpoints.js';
import { Erasures } from '../storage/erasures.js';
import type { IdempotentRequest } from '../storage/idempotency-keys.js';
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
export interface WriteAttempt extends RunContext {
  transaction: EventTransaction;
  call: WriteCall;
  models: ModelSource;
  limits: Limits;
}

export function newAttempt(
  transaction: EventTransaction,
  call: WriteCall,
  models: ModelSource,
  limits: Limits,
): WriteAttempt {
  return {
    transaction,
    call,
    models,
    limits,
    checkpoints: new CheckpointReader(transaction, limits),
    disclosures: {},
    erasures: new Erasures(transaction.sql, call.kind),
    deeds: [],
    previewVersions: new Map(),
  };
}

export async function scopeOf(
  { transaction, call: { kind, permissions }, models, limits }: WriteAttempt,
  requests: ActorRequest[],
): Promise<ActorScope> {
  let { model } = transaction;
  if (kind.isTyped) {
    await lock(transaction.sql, 'registry', { isShared: true });
    model = await models.current(transaction.sql);
  }
  const scope = new ActorScope(transaction, model, kind, permissions, requests, limits);
  await scope.prepare();
  return scope;
}

/** Returns the position that covers what has been saved. */
export async function save({ transaction, call, erasures, deeds }: WriteAttempt): Promise<string> {
  const position = await transaction.save();
  if (call.isPreview) return position;
  await erasures.rewritePast();
  await recordAudit(transaction.sql, call.author, deeds.splice(0));
  return position;
}

export async function run(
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

export async function runEntry(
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

export function failure(error: ApiError): BatchResult {
  return { status: error.status, error: error.describe() };
}
