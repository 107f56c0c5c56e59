import type { GivenSending } from '#contracts';
import { EventStore } from '#event-store';
import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { Dispatcher } from '../delivery/dispatcher.js';
import { sendingAggregate } from '../sending.js';

/** Accepts mail by storing it in PostgreSQL, so that no outage of the queue can lose it. */
@Injectable()
export class Outbox {
  constructor(
    private readonly store: EventStore,
    private readonly dispatcher: Dispatcher,
  ) {}

  async accept(
    authorId: string | null,
    { to, category, subject, bodyHtml, bodyText, dynamic }: GivenSending,
  ) {
    const sendingId = uuid();
    const { position } = await this.store.transact(authorId, async (transaction) => {
      const stream = await transaction.load(sendingAggregate, sendingId);
      stream.append({ type: 'SendingQueued', v: 1, category, recipient: to, dynamic: dynamic ?? {} });
      await transaction.sql.query(
        `insert into outgoing_mail (sending_id, recipient, subject, body_html, body_text, due_at)
         values ($1, $2, $3, $4, $5, now())`,
        [sendingId, to, subject, bodyHtml, bodyText],
      );
    });
    this.dispatcher.enqueueNow(sendingId);
    return { sendingId, position };
  }
}
