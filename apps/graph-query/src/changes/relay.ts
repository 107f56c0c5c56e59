import { ChangeStream } from '#changes';
import { Database, withOwnConnection, type Sql } from '#database';
import { CHANGES_CHANNEL, groupByWeight } from '#event-store';
import { BackgroundLoop, LOG, type Logger } from '#service';
import { SharedRounds, ThrottledWarnings, Wakeup } from '#waiting';
import { Inject, Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { ChangeLog } from './change-log.js';
import { ChangeWatch, type StoreState } from './change-watch.js';

const POLL_MS = 500;
/** Under a stream of writes, a pause after each round lets the next cover many of them. */
const PAUSE_MS = { whileAwaited: 2, otherwise: 25 };
/** Keeps a message well below the size that NATS takes. */
const NODES_PER_MESSAGE = 4000;

const STORE_STATE = `
  select (select max(sequence) from change_log)::float8 as head, (select version from model_version) as "modelVersion",
         (select coalesce(max(position), 0) from event_commits) as position`;

/**
 * Numbers changes as they commit, and publishes them on JetStream. It takes whatever has no number yet, so commit
 * order does not matter and no open transaction holds it up.
 */
@Injectable()
export class Relay extends BackgroundLoop {
  private readonly commits = new Wakeup();
  private readonly rounds = new SharedRounds<void, number>(() => this.relayAll());
  private readonly warnings: ThrottledWarnings;

  constructor(
    private readonly database: Database,
    private readonly changeLog: ChangeLog,
    private readonly stream: ChangeStream,
    private readonly watch: ChangeWatch,
    @Inject(LOG) log: Logger,
  ) {
    super({ name: 'Relaying changes', intervalMs: POLL_MS }, log);
    this.warnings = new ThrottledWarnings(log);
    this.stopping.addEventListener('abort', () => this.commits.notify());
  }

  /** Returns a sequence that covers every change that had committed before this call. */
  catchUp(): Promise<number> {
    return this.rounds.join();
  }

  protected round(): Promise<void> {
    return withOwnConnection(this.database, this.stopping, (sql, connection) => {
      connection.on('notification', () => this.commits.notify());
      return this.follow(sql);
    });
  }

  /** Runs until a statement fails. Shutdown ends it by closing the connection. */
  private async follow(sql: Sql): Promise<void> {
    const readState = async () => (await sql.query<StoreState>(STORE_STATE))[0]!;
    await sql.query(`listen ${CHANGES_CHANNEL}`);
    this.watch.startOver(await readState());
    for (let compareAt = 0, lastHead = 0; !this.stopping.aborted;) {
      const seen = this.commits.count;
      const head = await this.catchUp();
      if (performance.now() >= compareAt) {
        compareAt = performance.now() + POLL_MS;
        this.watch.compareWith(await readState());
      }
      if (head !== lastHead) await sleep(this.watch.isAwaited ? PAUSE_MS.whileAwaited : PAUSE_MS.otherwise);
      lastHead = head;
      await this.commits.waitAfter(seen, POLL_MS);
    }
  }

  private async relayAll(): Promise<number> {
    for (;;) {
      const { events, hasMore, head } = await this.changeLog.number();
      // Nobody waits for JetStream, since consumers find out by themselves what they have missed.
      for (const message of groupByWeight(events, ({ size }) => size, NODES_PER_MESSAGE))
        this.stream
          .publish(message)
          .catch((err: unknown) => this.warnings.warn({ err }, 'Change events are not published'));
      if (!hasMore) return head;
    }
  }
}
