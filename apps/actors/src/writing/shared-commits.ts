import { Reply } from '#bus';
import { ApiError, POSITION_HEADER } from '#contracts';
import { EventStore, groupByWeight, type EventTransaction } from '#event-store';
import { Settings } from '#settings';
import { SharedRounds, Wakeup } from '#waiting';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';
import { creationOf, type ActorRequest } from '../request/actor-request.js';
import { IdempotencyKeys } from '../storage/idempotency-keys.js';
import { ActorWriter } from './actor-writer.js';
import { newAttempt, runEntry, save, scopeOf, type WriteCall } from './write-attempt.js';

interface Member {
  call: WriteCall;
  request: ActorRequest;
  answer: (reply: Promise<Reply>) => void;
}

/** The longest that one request holds up others of its caller, in a round before theirs or by waiting for a lock. */
const HOLD_UP_MS = 100;
const MAX_MEMBERS = 100;
const MAX_BODY_BYTES = 16 * 1024;
const MAX_CALLERS = 200;

/** Only a new actor is known to be small, and to be locked by nobody. */
export function mayShareCommit({ isPreview }: WriteCall, request: ActorRequest, bodyBytes: number): boolean {
  const onlyAdds = request.messages.slice(1).every(({ type }) => type === 'applyCommands');
  return !isPreview && bodyBytes <= MAX_BODY_BYTES && creationOf(request) !== undefined && onlyAdds;
}

/**
 * Stores the actors that one caller creates at the same time in one transaction, which takes hardly more statements than
 * one of them would. Each is answered after the commit. A request that does not simply succeed there runs again alone.
 */
@Injectable()
export class SharedCommits {
  private readonly rounds = new LRUCache<string, SharedRounds<Member, void>>({ max: MAX_CALLERS });

  constructor(
    private readonly store: EventStore,
    private readonly writer: ActorWriter,
    private readonly idempotencyKeys: IdempotencyKeys,
    private readonly settings: Settings,
  ) {}

  write(call: WriteCall, request: ActorRequest): Promise<Reply> {
    // All members are checked against the rights of the first.
    const key = hash(
      'sha256',
      JSON.stringify([call.kind.type, { ...call.author.caller, sessionId: undefined }]),
    );
    const rounds = this.rounds.get(key) ?? new SharedRounds((members: Member[]) => this.round(members));
    this.rounds.set(key, rounds);
    return new Promise((answer) => void rounds.join({ call, request, answer }));
  }

  private round(members: Member[]): Promise<void> {
    const ended = new Wakeup();
    const replies = groupByWeight(members, () => 1, MAX_MEMBERS).flatMap((group) => this.start(group));
    members.forEach(({ answer }, at) => answer(replies[at]!));
    void Promise.allSettled(replies).then(() => ended.notify());
    return ended.waitAfter(0, HOLD_UP_MS);
  }

  private start(members: Member[]): Promise<Reply>[] {
    const shared = members.length > 1 ? this.commit(members) : Promise.resolve(undefined);
    return members.map(
      async (member) => (await shared)?.get(member) ?? this.writer.writeOne(member.call, member.request),
    );
  }

  /** Undefined if nothing was saved. */
  private async commit(members: Member[]): Promise<Map<Member, Reply> | undefined> {
    const identityId = members[0]!.call.author.caller?.identityId ?? null;
    let mayHaveCommitted = false;
    try {
      const work = async (transaction: EventTransaction) => {
        const replies = await this.runAll(transaction, members);
        mayHaveCommitted = true;
        return replies;
      };
      return (await this.store.transact(identityId, work)).result;
    } catch (error) {
      if (mayHaveCommitted || (error instanceof ApiError && error.code === 'DATABASE_UNAVAILABLE'))
        throw error;
      return undefined;
    }
  }

  private async runAll(transaction: EventTransaction, members: Member[]): Promise<Map<Member, Reply>> {
    const { sql } = transaction;
    await sql.query(`set local lock_timeout = ${HOLD_UP_MS}`);
    const keys = members.flatMap(({ call }) => call.idempotency ?? []);
    const claimed = await this.idempotencyKeys.claimUnused(sql, keys);
    const fresh = members.filter(({ call }) => !call.idempotency || claimed.has(call.idempotency));

    const attempt = newAttempt(transaction, members[0]!.call, this.store.models, this.settings.limits);
    const scope = await scopeOf(
      attempt,
      fresh.map(({ request }) => request),
    );
    const results = [];
    for (const member of fresh)
      results.push({ member, result: await runEntry(scope, attempt, member.request) });
    const position = await save(attempt);

    const replies = new Map<Member, Reply>();
    for (const { member, result } of results) {
      if ('error' in result) continue;
      const { paths, data, etag } = result;
      replies.set(member, Reply.json({ paths, data }, { headers: { etag, [POSITION_HEADER]: position } }));
    }
    await this.idempotencyKeys.settle(
      sql,
      fresh.flatMap((member) =>
        member.call.idempotency ? [[member.call.idempotency, replies.get(member)]] : [],
      ),
    );
    return replies;
  }
}
