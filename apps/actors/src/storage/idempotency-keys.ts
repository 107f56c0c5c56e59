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
    const fingerprint = createHash('sha256').update(JSON.stringify(request.content)).digest();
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
}
