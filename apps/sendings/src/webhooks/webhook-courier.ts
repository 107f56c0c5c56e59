import { ApiError, isOutage } from '#contracts';
import { Database } from '#database';
import { LOG, type Logger } from '#service';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { createHash, randomUUID } from 'node:crypto';
import { ANSWER_MS, Poster } from './poster.js';
import { WebhookFeed, type Follower, type NextDelivery } from './webhook-feed.js';

interface Claimed extends Follower {
  url: string;
  secret: string;
  saved_at: string;
  claim: string;
  failures: number;
}

/** Outlasts a delivery. If the replica dies, the claim lapses and another replica goes on. */
const CLAIM = `now() + interval '${ANSWER_MS + 5000} ms'`;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 60_000;
const SHUTDOWN_GRACE_MS = 3000;

/**
 * Makes one webhook's next delivery. A claim on its row keeps deliveries in order, and its cursor moves only once the
 * receiver has answered, so a repeated or lost job does no harm.
 */
@Injectable()
export class WebhookCourier implements OnModuleDestroy {
  private readonly abandoning = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly feed: WebhookFeed,
    private readonly poster: Poster,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  /** Returns in how many milliseconds the webhook may be tried again. */
  async attempt(key: string): Promise<number> {
    const [webhook] = await this.database.query<Claimed>(
      `update webhooks set claim = $2, claimed_until = ${CLAIM}
        where key = $1 and claimed_until <= now() and retry_at <= now() returning *`,
      [key, randomUUID()],
    );
    if (!webhook) return 0;
    let next: NextDelivery;
    try {
      next = await this.feed.next(webhook);
    } catch (error) {
      if (!(error instanceof ApiError))
        this.log.error({ err: error, key }, 'The feed of a webhook could not be read');
      const reason = `The feed cannot be read: ${error instanceof ApiError ? error.message : 'see the log'}`;
      // An outage of Ordna's own is no reason to spare the receiver.
      return this.recordFailure(webhook, reason, isOutage(error) ? webhook.failures : webhook.failures + 1);
    }
    if (next.body.length > 0) {
      if (!(await this.renew(webhook))) return this.release(webhook, '', []).then(() => 0);
      const { error } = await this.poster.post(
        webhook,
        messageIdOf(webhook, next),
        next.body,
        this.abandoning.signal,
      );
      if (error !== null) return this.recordFailure(webhook, error, webhook.failures + 1);
    }
    await this.release(
      webhook,
      `, cursor = $3, through = $4, has_more = $5, page_size = $6, read_at = now(), failures = 0, last_error = null,
       delivered_at = case when $7 then now() else delivered_at end, tables = case saved_at when $8 then $9 else tables end`,
      [
        next.cursor,
        next.through,
        next.hasMore,
        next.pageSize,
        next.body.length > 0,
        webhook.saved_at,
        next.tables,
      ],
    );
    return 0;
  }

  /** A receiver that hangs must not hold up a shutdown. */
  onModuleDestroy(): void {
    setTimeout(() => this.abandoning.abort(new Error('Ordna was stopped')), SHUTDOWN_GRACE_MS).unref();
  }

  /** Fails if the claim has lapsed and been taken, or the webhook has been replaced or deleted. */
  private async renew({ key, claim, saved_at }: Claimed): Promise<boolean> {
    const statement = `update webhooks set claimed_until = ${CLAIM} where key = $1 and claim = $2 and saved_at = $3 returning key`;
    return (await this.database.query(statement, [key, claim, saved_at])).length > 0;
  }

  /** A webhook that has been saved again in the meantime starts with a clean record. */
  private async recordFailure(webhook: Claimed, reason: string, failures: number): Promise<number> {
    const waitMs = Math.min(FIRST_RETRY_MS * 2 ** Math.max(failures - 1, 0), LONGEST_RETRY_MS);
    await this.database.query(
      `update webhooks set failures = $3, last_error = $4, retry_at = now() + $5 * interval '1 ms'
        where key = $1 and saved_at = $2`,
      [
        webhook.key,
        webhook.saved_at,
        failures,
        reason
          .replace(/\p{Cc}+/gu, ' ')
          .slice(0, 500)
          .toWellFormed(),
        waitMs,
      ],
    );
    await this.release(webhook, '', []);
    return waitMs;
  }

  private async release({ key, claim }: Claimed, assignments: string, values: unknown[]): Promise<void> {
    const statement = `update webhooks set claimed_until = now() ${assignments} where key = $1 and claim = $2`;
    await this.database.query(statement, [key, claim, ...values]);
  }
}

/** Each attempt reads the nodes anew. It has the same id if they are the same, so a receiver may drop a repeat. */
function messageIdOf({ key, cursor }: Claimed, { body }: NextDelivery): string {
  const digest = createHash('sha256').update(`${key} ${cursor} `).update(body);
  return `msg_${digest.digest('hex').slice(0, 32)}`;
}
