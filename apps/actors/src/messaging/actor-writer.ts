import { Reply } from '#bus';
import { ApiError, POSITION_HEADER, quoted, type ActorAnswer, type BatchResult } from '#contracts';
import { lock } from '#database';
import { EventStore, type EventTransaction } from '#event-store';
import { parseJson } from '#json';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import type { Disclosures } from '../access/disclosures.js';
import { etagOf } from '../actor/actor-aggregate.js';
import type { ActorKind } from '../actor/actor-kind.js';
import type { ActorPermissions } from './actor-permissions.js';
import type { ActorRequest } from './actor-request.js';
import { ActorRun, type RunContext } from './actor-run.js';
import { ActorScope, idIn } from './actor-scope.js';
import { BatchPace, notReached } from './batch-pace.js';
import { requestsAmong, sliceBatch, type BatchEntry } from './batch-slices.js';
import { CheckpointReader } from './checkpoints.js';
import { IdempotencyKeys, type IdempotentRequest } from './idempotency-keys.js';
import { RepeatAccess } from './repeat-access.js';

/** What holds for all the requests of one call. */
export interface WriteTerms {
  kind: ActorKind;
  identityId: string;
  permissions: ActorPermissions;
  signal: AbortSignal;
  isPreview: boolean;
  idempotency: IdempotentRequest | undefined;
}

/** One call within a transaction. It starts afresh if that is tried again. */
interface Pass extends RunContext {
  transaction: EventTransaction;
  terms: WriteTerms;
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
  ) {}

  writeOne(terms: WriteTerms, request: ActorRequest): Promise<Reply> {
    return this.write(
      terms,
      async (pass) => {
        const { etag, ...body } = await run(await this.scopeOf(pass, [request]), pass, request);
        return { body, headers: { etag } };
      },
      (access, { body, head }) =>
        access.answerAgain(request, parseJson(body.toString()) as ActorAnswer, String(head.headers?.etag)),
    );
  }

  /** Each entry succeeds or fails on its own, and those that succeed commit together. */
  writeEach(terms: WriteTerms, entries: BatchEntry[]): Promise<Reply> {
    const pace = new BatchPace(terms.signal);
    return this.write(
      terms,
      async (pass) => ({ body: { results: await this.runBatch(pass, entries, pace) } }),
      async (access, { body }) => {
        const { results } = parseJson(body.toString()) as unknown as { results: BatchResult[] };
        for (const [index, entry] of entries.entries()) {
          terms.signal.throwIfAborted();
          if (!(entry instanceof ApiError)) results[index] = await access.resultAgain(entry, results[index]!);
        }
        return { results };
      },
    );
  }

  private async runBatch(pass: Pass, entries: BatchEntry[], pace: BatchPace): Promise<BatchResult[]> {
    const { transaction, terms } = pass;
    const results: BatchResult[] = [];
    for (const slice of await sliceBatch(transaction.sql, terms.kind, entries)) {
      if (results.length > 0) await transaction.save();
      transaction.keepMemoryFor(slice.bytesAhead);
      const scope = await this.scopeOf(pass, requestsAmong(slice.entries));
      for (const entry of slice.entries) {
        results.push(entry instanceof ApiError ? failure(entry) : await attempt(scope, pass, entry));
        await pace.afterEntry();
        if (!pace.isOverdue) continue;
        const left = entries.slice(results.length);
        return [...results, ...left.map((each) => failure(each instanceof ApiError ? each : notReached()))];
      }
    }
    return results;
  }

  private async write(
    terms: WriteTerms,
    work: (pass: Pass) => Promise<Outcome>,
    bodyAgain: (access: RepeatAccess, stored: Reply) => Promise<unknown>,
  ): Promise<Reply> {
    const { kind, permissions, identityId, isPreview, idempotency, signal } = terms;
    const inTransaction = (transaction: EventTransaction) => {
      const checkpoints = new CheckpointReader(transaction, this.settings.limits);
      const disclosures: Disclosures = {};
      const pass: Pass = { transaction, terms, checkpoints, disclosures, previewVersions: new Map() };
      const write = async () => {
        const { body, headers } = await (isPreview ? transaction.dryRun(() => work(pass)) : work(pass));
        return Reply.json(body, { headers: { ...headers, [POSITION_HEADER]: await transaction.save() } });
      };
      if (!idempotency || isPreview) return write();
      return this.idempotencyKeys.once(
        transaction.sql,
        idempotency,
        async () => ({ reply: await write(), notes: JSON.stringify(disclosures) }),
        async ({ reply, notes = '{}' }) => {
          transaction.reserveMemory(reply.body.length + notes.length);
          const access = new RepeatAccess(transaction, kind, permissions, parseJson(notes) as Disclosures);
          return Reply.json(await bodyAgain(access, reply), reply.head);
        },
      );
    };
    return (await this.store.transact(identityId, inTransaction, signal)).result;
  }

  private async scopeOf({ transaction, terms: { kind, permissions } }: Pass, requests: ActorRequest[]) {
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

async function run(
  scope: ActorScope,
  pass: Pass,
  request: ActorRequest,
): Promise<ActorAnswer & { etag: string }> {
  const {
    terms: { permissions, isPreview },
    previewVersions,
  } = pass;
  const stream = scope.streamOf(request);
  if (!stream) {
    // A caller who is limited to some actors gets the same 403 for a missing one as for another's.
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
  const answer = await new ActorRun(scope, pass, request, stream).run();
  return { ...answer, etag: etagOf(previewVersions.get(stream.id) ?? stream.version) };
}

async function attempt(scope: ActorScope, pass: Pass, request: ActorRequest): Promise<BatchResult> {
  const stream = scope.streamOf(request);
  stream?.endCommit();
  const rollBack = stream?.savepoint();
  try {
    return { status: 200, ...(await run(scope, pass, request)) };
  } catch (error) {
    if (!(error instanceof ApiError) || error.status >= 500) throw error;
    rollBack?.();
    return failure(error);
  }
}

function failure(error: ApiError): BatchResult {
  return { status: error.status, error: error.describe() };
}
