import { Database } from '#database';
import { lastPosition } from '#event-store';
import type { Settings } from '#settings';
import { SharedRounds, withDeadline } from '#waiting';
import { StatementRunner } from './statement-runner.js';

const ANSWER_DEADLINE = { ms: 1000, error: () => new Error('The read replica is slow to answer') };

// The end of the write-ahead log. With `synchronous_commit` off, commits can lie past its flushed part.
const LOG_END = `
  select case current_setting('synchronous_commit') when 'off' then pg_current_wal_insert_lsn()
         else pg_current_wal_flush_lsn() end as end`;

/** The server of `ORDNA_QUERY_DATABASE_URL`, and how far it has followed the primary. */
export class ReadReplica {
  readonly statements: StatementRunner;
  private readonly database: Database;
  private readonly comparisons = new SharedRounds<void, boolean>(() => this.hasWholeLog());
  private readonly maxLagMs: number;
  /** Positions of the primary that the replica has not reached, oldest first. */
  private awaited: { position: bigint; since: number }[] = [];
  private hasPassedCheck = false;

  constructor(
    url: string,
    private readonly primary: Database,
    settings: Settings,
  ) {
    this.statements = new StatementRunner({ url, mayBeStandby: true }, settings);
    this.database = new Database({
      url,
      mayBeStandby: true,
      applicationName: 'ordna-replica-lag',
      poolSize: 2,
    });
    this.maxLagMs = settings.limits.replicaLagMs;
  }

  /** Whether its last check found it up, and not too far behind. */
  get isUsable(): boolean {
    return this.hasPassedCheck;
  }

  /** Whether it shows every write that was answered before this call. */
  isCurrent(): Promise<boolean> {
    return withDeadline(ANSWER_DEADLINE, () => this.comparisons.join()).catch(() => false);
  }

  /** Throws if the replica is down or too far behind. */
  async check(): Promise<void> {
    try {
      const lagMs = await this.measureLag();
      if (lagMs > this.maxLagMs) throw new Error(`it is more than ${this.maxLagMs} ms behind`);
      this.hasPassedCheck = true;
    } catch (error) {
      this.hasPassedCheck = false;
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.statements.close(), this.database.close()]);
  }

  private async measureLag(): Promise<number> {
    // If the primary is down, the replica must not count as failing.
    const position = BigInt(await lastPosition(this.primary).catch(() => 0));
    const reached = BigInt(await lastPosition(this.database));
    const now = performance.now();
    const lagOf = () => now - (this.awaited[0]?.since ?? now);
    this.awaited = this.awaited.filter((each) => each.position > reached);
    const isNewPosition = position > (this.awaited.at(-1)?.position ?? reached);
    if (isNewPosition && lagOf() <= this.maxLagMs) this.awaited.push({ position, since: now });
    return lagOf();
  }

  /** Compares write-ahead logs. Event positions commit out of order, so the highest does not imply the rest. */
  private async hasWholeLog(): Promise<boolean> {
    const [log] = await this.primary.query<{ end: string }>(LOG_END);
    const replayed = 'select where pg_is_in_recovery() and pg_last_wal_replay_lsn() >= $1';
    return (await this.database.query(replayed, [log?.end])).length > 0;
  }
}
