import { isOutage } from '#contracts';
import { Database, type Sql } from '#database';
import { EventStore } from '#event-store';
import { Settings } from '#settings';
import { retry } from '#waiting';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { addAbortListener } from 'node:events';
import { z } from 'zod';
import { concludeAttempt, sendingAggregate } from '../sending.js';
import { Mailer, type Mail } from './mailer.js';

// An attempt claims its mail by moving `due_at` this far ahead, and keeps renewing that. If the replica dies, the
// claim lapses and another replica tries.
const CLAIM_MS = 15_000;
const BACKOFF_FACTOR = 4;
const SHUTDOWN_GRACE_MS = 3000;
const OUTAGE_GRACE_MS = 3000;

/** Makes one attempt at one mail. The table decides whether it is due, so a repeated job does no harm. */
@Injectable()
export class Courier implements OnModuleDestroy {
  private readonly abandoning = new AbortController();
  private readonly firstRetryMs: number;
  private readonly unrecorded = new Set<string>();
  private claimsFrom = 0;

  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly mailer: Mailer,
    settings: Settings,
  ) {
    this.firstRetryMs = settings.read('ORDNA_MAIL_RETRY_MS', z.coerce.number().int().min(1).default(1000));
  }

  async attempt(sendingId: string): Promise<void> {
    if (this.unrecorded.has(sendingId) || performance.now() < this.claimsFrom) return;
    const [mail] = await this.database.query<Mail>(
      `update outgoing_mail set due_at = now() + $2 * interval '1 ms' where sending_id = $1 and due_at <= now()
       returning sending_id as "sendingId", recipient, subject, body_html as "bodyHtml", body_text as "bodyText"`,
      [sendingId, CLAIM_MS],
    );
    if (!mail) return;
    const { promise: abandoned, resolve } = Promise.withResolvers<void>();
    const listener = addAbortListener(this.abandoning.signal, () => resolve());
    const concluded = this.sendUnderClaim(mail).then((failure) =>
      failure === undefined ? this.recordSent(sendingId) : this.conclude(sendingId, failure),
    );
    await Promise.race([concluded, abandoned]).finally(() => listener[Symbol.dispose]());
  }

  /** Claims lapse while PostgreSQL is down. The pause lets senders record sent mail before it is claimed again. */
  pauseClaims(): void {
    this.claimsFrom = performance.now() + OUTAGE_GRACE_MS;
  }

  /** A mail server that hangs must not hold up a shutdown. The claim then lapses, and the mail is tried again. */
  onModuleDestroy(): void {
    setTimeout(() => this.abandoning.abort(), SHUTDOWN_GRACE_MS).unref();
  }

  /** Returns why it failed, if it did. */
  private async sendUnderClaim(mail: Mail): Promise<string | undefined> {
    const renew = () => void postpone(this.database, mail.sendingId, CLAIM_MS).catch(() => undefined);
    const renewal = setInterval(renew, CLAIM_MS / 3);
    try {
      await this.mailer.send(mail);
      return undefined;
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      return message
        .replace(/\p{Cc}+/gu, ' ')
        .slice(0, 500)
        .toWellFormed();
    } finally {
      clearInterval(renewal);
    }
  }

  /** Retries through a database outage, since a mail that is not recorded as sent is sent again. */
  private async recordSent(sendingId: string): Promise<void> {
    this.unrecorded.add(sendingId);
    try {
      await retry({ when: isOutage, until: this.abandoning.signal }, () =>
        this.conclude(sendingId, undefined),
      );
    } finally {
      this.unrecorded.delete(sendingId);
    }
  }

  private async conclude(sendingId: string, errorMessage: string | undefined): Promise<void> {
    const { result: isErased } = await this.store.transact(null, async (transaction) => {
      const stream = await transaction.load(sendingAggregate, sendingId);
      stream.append(...concludeAttempt(stream.state, errorMessage));
      if (stream.state?.status === 'pending') {
        await postpone(
          transaction.sql,
          sendingId,
          this.firstRetryMs * BACKOFF_FACTOR ** (stream.state.failures - 1),
        );
      } else {
        await transaction.sql.query('delete from outgoing_mail where sending_id = $1', [sendingId]);
      }
      return stream.state === null;
    });
    if (isErased) await this.mailer.removeFile(sendingId);
  }
}

async function postpone(sql: Sql, sendingId: string, ms: number): Promise<void> {
  await sql.query(`update outgoing_mail set due_at = now() + $2 * interval '1 ms' where sending_id = $1`, [
    sendingId,
    ms,
  ]);
}
