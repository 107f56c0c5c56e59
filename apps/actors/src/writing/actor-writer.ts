import { Reply } from '#bus';
import {
  actorRoutes,
  ApiError,
  POSITION_HEADER,
  type ActorAnswer,
  type BatchResult,
  type ErrorDescription,
} from '#contracts';
import { EventStore, type EventTransaction } from '#event-store';
import { parseJson } from '#json';
import { ServiceContext } from '#service';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { StoredAnswerAccess, type Disclosures } from '../access/stored-answer-access.js';
import { BatchPace, notReached } from '../batch/batch-pace.js';
import { requestsAmong, sliceBatch, type BatchEntry } from '../batch/batch-slices.js';
import { type ActorRequest } from '../request/actor-request.js';
import { IdempotencyKeys, type StoredAnswer } from '../storage/idempotency-keys.js';
import {
  failure,
  newAttempt,
  run,
  runEntry,
  save,
  scopeOf,
  type WriteAttempt,
  type WriteCall,
} from './write-attempt.js';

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
        const { etag, ...body } = await run(await scopeOf(attempt, [request]), attempt, request);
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
      const scope = await scopeOf(attempt, requestsAmong(slice.entries));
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
      const attempt = newAttempt(transaction, call, this.store.models, this.settings.limits);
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
      const writeWithNotes = async () => ({
        reply: await write(),
        notes: JSON.stringify(attempt.disclosures),
      });
      const reply = await (idempotency
        ? this.idempotencyKeys.once(transaction.sql, idempotency, writeWithNotes, answerAgain)
        : write());
      await attempt.erasures.rewriteStoredAnswers();
      return reply;
    };
    return (await this.store.transact(author.caller?.identityId ?? null, inTransaction, signal)).result;
  }
}
