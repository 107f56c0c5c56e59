import { webhookResource, type SignalReport } from '#contracts';
import { Database } from '#database';
import { JobQueues, type JobQueue } from '#queue';
import { BackgroundLoop, ServiceContext } from '#service';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebhookCourier } from './webhook-courier.js';

interface Status {
  key: string;
  tables: string[];
  is_due: boolean;
  backlog: number;
  failures: number;
  last_error: string | null;
  delivered_at: string | null;
}

const ROUND_MS = 1000;
/** Under a stream of writes, this pause lets one delivery cover many of them. */
const PAUSE_MS = 25;
const MAX_BACKLOG = 10_000;
/** A single failure is a warning. From this many in a row, it is an error. */
const FAILURES_FOR_ERROR = 4;

// A webhook that no change concerns is still read once a minute, or its cursor would fall behind the retention.
const STATUSES = `
  select key, tables, failures, last_error, delivered_at, greatest(waiting, has_more::int) as backlog,
         claimed_until <= now() and retry_at <= now() and
           (has_more or waiting > 0 or last_error is not null or
            read_at < now() - interval '1 minute' and through < (select max(sequence) from change_log)) as is_due
    from webhooks, lateral (
      select count(*)::int as waiting from (
        select from change_log where sequence > through and change_log.tables && webhooks.tables
         order by sequence limit $1) counted) behind`;

/** Queues the webhooks that have changes to deliver, and keeps their signals. This also restores lost jobs. */
@Injectable()
export class WebhookDispatcher extends BackgroundLoop {
  private readonly queue: JobQueue<string>;
  private known: Status[] = [];
  private reportAt = 0;

  constructor(
    private readonly context: ServiceContext,
    private readonly database: Database,
    courier: WebhookCourier,
    queues: JobQueues,
  ) {
    super({ name: 'Dispatching webhooks', intervalMs: ROUND_MS }, context.log);
    this.queue = queues.open({
      name: 'webhooks',
      // A webhook has one job at most, so none ever waits behind a receiver that hangs.
      concurrency: context.settings.limits.webhooks,
      // The pause lets the job end first, since the queue takes no second job with its id.
      handle: async (key) =>
        void setTimeout(() => this.wake(), (await courier.attempt(key)) + PAUSE_MS).unref(),
    });
  }

  wake(): void {
    this.loop.wake();
  }

  wakeFor(changedTables: string[]): void {
    const concerns = ({ tables, last_error }: Status) =>
      !last_error && tables.some((table) => changedTables.includes(table));
    if (this.known.some(concerns)) this.wake();
  }

  protected async round(): Promise<void> {
    const { signals } = this.context;
    const start = performance.now();
    const isReporting = start >= this.reportAt;
    const statuses = await this.database.query<Status>(STATUSES, [isReporting ? MAX_BACKLOG : 1]);
    const keys = new Set(statuses.map(({ key }) => key));
    for (const { key } of this.known) if (!keys.has(key)) signals.remove(signalKeyOf(key));
    this.known = statuses;
    if (isReporting) {
      // Counting long backlogs takes time, which must not hold up the webhooks that have none.
      this.reportAt = start + Math.max(ROUND_MS / 2, (performance.now() - start) * 10);
      for (const status of statuses) signals.report(signalOf(status));
    }
    const due = statuses.filter(({ is_due }) => is_due);
    await Promise.all(due.map(({ key }) => this.queue.add([key], { jobId: `webhook-${key}` })));
    await sleep(PAUSE_MS);
  }
}

const signalKeyOf = (key: string) => webhookResource(key).join('/');

function signalOf({
  key,
  backlog,
  failures,
  last_error: lastError,
  delivered_at: deliveredAt,
}: Status): SignalReport {
  const [state, messageTemplate] =
    lastError !== null
      ? ['failing', 'The webhook {webhook} has {backlog} changes waiting: {lastError}']
      : backlog > 0
        ? ['delivering', 'The webhook {webhook} has {backlog} changes waiting']
        : ['current', 'The webhook {webhook} is up to date'];
  return {
    key: signalKeyOf(key),
    severity: lastError === null ? 'information' : failures < FAILURES_FOR_ERROR ? 'warning' : 'error',
    code: `WEBHOOK_${state.toUpperCase()}`,
    messageTemplate,
    properties: { webhook: key, state, backlog, failures, lastError, deliveredAt },
  };
}
