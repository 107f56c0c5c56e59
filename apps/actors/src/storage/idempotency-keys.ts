import { Reply } from '#bus';
import { ApiError } from '#contracts';
import { Database, type Sql } from '#database';
import { BackgroundLoop, LOG, type Logger } from '#service';
import { Inject, Injectable } from '@nestjs/common';
import { createHash } from 'node:crypto';

const PURGE_EVERY_MS = 10 * 60_000;

export interface IdempotentRequest {
  identityId: string;
  key: string;
  /** Two requests count as the same if this is equal. */
  content: unknown;
}

export interface StoredAnswer {
  reply: Reply;
  /** What the writer needs to recheck access when the request is repeated. Never sent to the client. */
  notes?: string;
}

/** Remembers for a day the answers to requests that came with an `Idempotency-Key`. */
@Injectable()
export class IdempotencyKeys extends BackgroundLoop {
  constructor(
    private readonly database: Database,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Removing old idempotency keys', intervalMs: PURGE_EVERY_MS, startsEarly: true }, log);
  }

  protected round(): Promise<unknown> {
    return this.database.query(`delete from idempotency_keys where created_at < now() - interval '24 hours'`);
  }

  /** The key commits with the write, so a concurrent repeat waits for it, and a failure leaves it unused. */
  async once(
    sql: Sql,
    request: IdempotentRequest,
    write: () => Promise<StoredAnswer>,
    answerAgain: (stored: StoredAnswer) => Promise<Reply>,
  ): Promise<Reply> {
    const fingerprint = fingerprintOf(request);
    const owner = [request.identityId, request.key];
    // The no-op update makes the statement lock and return an existing row.
    const [stored] = await sql.query<{
      fingerprint: Buffer;
      reply: (Pick<Reply, 'body' | 'head'> & { notes?: string }) | null;
    }>(
      `insert into idempotency_keys (identity_id, key, fingerprint) values ($1, $2, $3)
       on conflict (identity_id, key) do update set key = excluded.key returning fingerprint, reply`,
      [...owner, fingerprint],
    );
    if (!stored?.fingerprint.equals(fingerprint)) {
      throw new ApiError(
        'IDEMPOTENCY_KEY_REUSED',
        'This Idempotency-Key has been used for a different request',
      );
    }
    if (stored.reply) {
      const { body, head, notes } = stored.reply;
      return answerAgain({ reply: new Reply(body, head), notes });
    }

    const { reply, notes } = await write();
    await sql.query('update idempotency_keys set reply = $3 where identity_id = $1 and key = $2', [
      ...owner,
      JSON.stringify({ ...reply, notes }),
    ]);
    return reply;
  }

  /** Takes the keys of one identity that have never been used, and returns the requests that got one. */
  async claimUnused(sql: Sql, requests: IdempotentRequest[]): Promise<Set<IdempotentRequest>> {
    if (requests.length === 0) return new Set();
    const byKey = new Map(requests.map((request) => [request.key, request]));
    const claimed = await sql.query<{ key: string }>(
      `insert into idempotency_keys (identity_id, key, fingerprint)
       select $1, * from unnest($2::text[], $3::bytea[]) order by 2 on conflict do nothing returning key`,
      [requests[0]!.identityId, [...byKey.keys()], [...byKey.values()].map(fingerprintOf)],
    );
    return new Set(claimed.map(({ key }) => byKey.get(key)!));
  }

  /** Stores the reply to each claimed request, and frees the keys of those that have none. */
  async settle(sql: Sql, outcomes: [IdempotentRequest, Reply | undefined][]): Promise<void> {
    if (outcomes.length === 0) return;
    await sql.query(
      `with given as (select * from unnest($2::text[], $3::json[]) given (key, reply)),
            freed as (delete from idempotency_keys where identity_id = $1 and key = any(array(select key from given where reply is null)))
       update idempotency_keys stored set reply = given.reply from given
       where identity_id = $1 and stored.key = any($2) and stored.key = given.key and given.reply is not null`,
      [
        outcomes[0]![0].identityId,
        outcomes.map(([{ key }]) => key),
        outcomes.map(([, reply]) => (reply ? JSON.stringify({ ...reply }) : null)),
      ],
    );
  }
}

const fingerprintOf = ({ content }: IdempotentRequest) =>
  createHash('sha256').update(JSON.stringify(content)).digest();
