import { recordAudit } from '#audit';
import {
  ApiError,
  limitExceeded,
  quoted,
  webhookResource,
  type Author,
  type Caller,
  type FeedProgress,
  type Navigation,
  type Webhook,
} from '#contracts';
import { Database, lock, type Sql } from '#database';
import { Settings } from '#settings';
import { Injectable } from '@nestjs/common';
import { newSecret } from './poster.js';

export interface GivenWebhook {
  url: string;
  query: Navigation;
  renewSecret?: boolean | null;
}

const SHOWN = `key, url, query, saved_by as "savedBy", saved_at as "savedAt", delivered_at as "deliveredAt",
  last_error as "lastError"`;

// A webhook that is replaced keeps its place, so nothing is skipped, and is tried at once.
const SAVE = `
  insert into webhooks as stored (key, url, query, secret, saved_by, saved_at, scope, cursor, through, tables)
  values ($1, $2, $3, $4, $5, clock_timestamp(), $6, $7, $8, $9)
  on conflict (key) do update set
    (url, query, saved_by, saved_at, scope, tables) =
      (excluded.url, excluded.query, excluded.saved_by, excluded.saved_at, excluded.scope, excluded.tables),
    secret = case when $10 then excluded.secret else stored.secret end,
    page_size = null, failures = 0, last_error = null, retry_at = now()
  returning ${SHOWN}, case when secret = $4 then secret end as secret`;

/** The definitions of the webhooks. They hold secrets, so they live in a table and not in the event log. */
@Injectable()
export class WebhookStore {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  list(): Promise<Webhook[]> {
    return this.database.query(`select ${SHOWN} from webhooks order by key`);
  }

  get(key: string): Promise<Webhook> {
    return this.one(`select ${SHOWN} from webhooks where key = $1`, key);
  }

  receiverOf(key: string): Promise<{ url: string; secret: string }> {
    return this.one('select url, secret from webhooks where key = $1', key);
  }

  remove(key: string, author: Author): Promise<void> {
    return this.database.transaction(async (sql) => {
      await this.one('delete from webhooks where key = $1 returning key', key, sql);
      await recordAudit(sql, author, { action: 'webhook.delete', resource: webhookResource(key).join('/') });
    });
  }

  /** `start` applies only to a new webhook. The result has `secret` if that is new. */
  save(
    key: string,
    given: GivenWebhook,
    { caller, address }: Author & { caller: Caller },
    start: FeedProgress,
  ): Promise<Webhook & { secret?: string }> {
    const { limits } = this.settings;
    return this.database.transaction(async (sql) => {
      await lock(sql, 'webhooks');
      const others = await sql.query<{ is_own: boolean }>(
        'select saved_by = $2 as is_own from webhooks where key <> $1',
        [key, caller.identityId],
      );
      if (others.filter(({ is_own }) => is_own).length >= limits.webhooksPerIdentity)
        throw limitExceeded('webhooksPerIdentity', limits, 'The number of your webhooks');
      if (others.length >= limits.webhooks) throw limitExceeded('webhooks', limits, 'The number of webhooks');
      const [saved] = await sql.query<Webhook & { secret: string | null }>(SAVE, [
        key,
        given.url,
        JSON.stringify(given.query),
        newSecret(),
        caller.identityId,
        caller.isScoped ? JSON.stringify(caller.grants) : null,
        start.cursor,
        start.through,
        start.tables,
        given.renewSecret ?? false,
      ]);
      // A URL's path and query often hold a token.
      const details = {
        origin: new URL(given.url).origin,
        set: given.query.edge,
        hasNewSecret: saved!.secret !== null,
      };
      await recordAudit(
        sql,
        { caller, address },
        { action: 'webhook.save', resource: webhookResource(key).join('/'), details },
      );
      return { ...saved!, secret: saved!.secret ?? undefined };
    });
  }

  private async one<Row>(statement: string, key: string, sql: Sql = this.database): Promise<Row> {
    const [row] = await sql.query<Row>(statement, [key]);
    if (!row) throw new ApiError('NOT_FOUND', `There is no webhook ${quoted(key)}`);
    return row;
  }
}
