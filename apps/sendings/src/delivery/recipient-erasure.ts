import { recordAudit } from '#audit';
import type { Author, HeldMail } from '#contracts';
import { Database, type Sql } from '#database';
import { EventStore, redactEvents } from '#event-store';
import { emailSpellings } from '#service';
import { Injectable } from '@nestjs/common';
import { sendingAggregate, type SendingEvent } from '../sending.js';
import { Mailer } from './mailer.js';

/** The SQL condition that joins `sendings` to `recipient_erasures`. */
export const IS_TO_BE_ERASED = `ordna_lower(recipient) = ordna_lower(address) collate "C" and sendings.created_at between since and until`;

const ERASED: SendingEvent = { type: 'SendingErased', v: 1 };

/** Erases the sendings to deleted principals and erased customers: their events, nodes, unsent text and files. */
@Injectable()
export class RecipientErasure {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly mailer: Mailer,
  ) {}

  async eraseIfAsked(): Promise<void> {
    const asked = await this.database.query('select from recipient_erasures limit 1');
    if (asked.length > 0) await this.erase();
  }

  mailTo(address: string, sql: Sql = this.database): Promise<HeldMail[]> {
    return sql.query(
      `select id as "sendingId", category, status, created_at as "createdAt", dynamic
         from sendings
        where ordna_lower(recipient) collate "C" in (select ordna_lower(address) from unnest($1::text[]) address)
        order by created_at, id`,
      [emailSpellings(address)],
    );
  }

  /** Queues the erasure of all mail to an address, and lists that mail. If `erase` then fails, a later round does it. */
  ask(author: Author, address: string): Promise<HeldMail[]> {
    return this.database.transaction(async (sql) => {
      const mail = await this.mailTo(address, sql);
      if (mail.length === 0) return mail;
      await sql.query(
        `insert into recipient_erasures (address, since, until) select unnest($1::text[]), '-infinity', 'infinity'`,
        [emailSpellings(address)],
      );
      await recordAudit(sql, author, {
        action: 'mail.erase',
        resource: 'sendings',
        details: { count: mail.length },
      });
      return mail;
    });
  }

  /** Returns the position from which searches no longer find the erased sendings. */
  async erase(): Promise<string> {
    const { position } = await this.store.transact(null, async (transaction) => {
      const { sql } = transaction;
      const found = await sql.query<{ id: string }>(
        `with asked as (delete from recipient_erasures returning address, since, until)
         select distinct id from asked
           join sendings on ${IS_TO_BE_ERASED}`,
      );
      const ids = found.map(({ id }) => id);
      if (ids.length === 0) return;
      for (const stream of await transaction.loadMany(sendingAggregate, ids)) stream.append(ERASED);
      await redactEvents<SendingEvent>(sql, sendingAggregate, ids, ({ events }) => events.map(() => ERASED));
      await sql.query('delete from outgoing_mail where sending_id = any($1)', [ids]);
      for (const id of ids) await this.mailer.removeFile(id);
    });
    return position;
  }
}
