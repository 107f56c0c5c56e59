import { HangWatch, RETRY_PAUSE_MS, type Watched } from '#waiting';
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { databaseUnavailable } from './database-errors.js';

/** The server process behind a connection. */
export interface Backend {
  pid: number;
  /** The server's start time, which distinguishes servers behind the same address. */
  server: string;
}

export interface WatchedConnection extends pg.Client, Watched {
  readonly backend: Backend;
  readonly isWaiting: boolean;
  readonly bytesRead: number;
  drop(reason: Error): void;
}

/** Time for an answer that was sent just before the server was asked about it. */
const GRACE_MS = 500;

// Which of the backends in $1 are running a statement. A commit that has waited 10 s for a synchronous standby does
// not count: if the standby is lost, no server timeout would end that wait.
const RUNNING_BACKENDS = `
  select pid from pg_stat_activity
   where pid = any($1) and coalesce(wait_event, '') not in ('ClientRead', 'ClientWrite')
     and (wait_event = 'SyncRep' and query_start < now() - interval '10 seconds') is not true`;

const END_BACKENDS = `
  select pg_terminate_backend(pid) from pg_stat_activity where pid = any($1) and usename = session_user`;

const watches = new Map<string, ServerWatch>();

/**
 * Finds this process's connections to one address that have gone silent, as they do when a failover or a firewall
 * drops packets. An idle connection is pinged. For one that waits, a new connection asks the server whether it is
 * working on the statement, so a slow statement may take as long as it needs.
 */
export class ServerWatch {
  private readonly hangs = new HangWatch<WatchedConnection>((quiet) => this.examine(quiet));
  private readonly pinged = new WeakSet<WatchedConnection>();
  /** Backends of dropped connections. The server may not notice the drop, and would keep their locks. */
  private readonly abandoned = new Set<Backend>();
  private failedAt = -Infinity;

  private constructor(
    private readonly mayBeLoadBalanced: boolean,
    private readonly newConnection: () => WatchedConnection,
  ) {}

  /** An address for standbys may be that of a load balancer. */
  static of(url: string, mayBeStandby: boolean, newConnection: () => WatchedConnection): ServerWatch {
    const key = `${mayBeStandby} ${url}`;
    if (!watches.has(key)) watches.set(key, new ServerWatch(mayBeStandby, newConnection));
    return watches.get(key)!;
  }

  watch(connection: WatchedConnection): void {
    this.hangs.add(connection);
  }

  forget(connection: WatchedConnection): void {
    this.hangs.delete(connection);
  }

  noteFailure(): void {
    this.failedAt = performance.now();
  }

  /** Keeps callers that try again at once, as BullMQ does, from flooding a server that refuses them. */
  async nextAttempt(): Promise<void> {
    const pauseMs = this.failedAt + RETRY_PAUSE_MS - performance.now();
    if (pauseMs > 0) await sleep(pauseMs);
  }

  async endAbandoned(through: WatchedConnection): Promise<void> {
    if (this.abandoned.size === 0) return;
    const abandoned = [...this.abandoned];
    const here = abandoned.filter(({ server }) => server === through.backend.server);
    await through.query(END_BACKENDS, [here.map(({ pid }) => pid)]).catch(() => undefined);
    for (const backend of abandoned) this.abandoned.delete(backend);
  }

  private async examine(quiet: WatchedConnection[]): Promise<void> {
    const waiting = quiet.filter(({ isWaiting }) => isWaiting);
    for (const connection of quiet) if (!connection.isWaiting) this.ping(connection);
    if (waiting.length === 0) return;

    const readBefore = new Map([...this.hangs.watched].map((each) => [each, each.bytesRead]));
    const hasAnswered = (connection: WatchedConnection) =>
      connection.bytesRead !== readBefore.get(connection);
    const probe = this.newConnection();
    try {
      const notRunning = await this.notRunningAmong(waiting, probe).catch(() => undefined);
      // If the probe failed but other connections get answers, the server is up, so none is dropped.
      const suspects = notRunning ?? ([...readBefore.keys()].some(hasAnswered) ? [] : undefined);
      if (suspects?.length === 0) return;
      await sleep(GRACE_MS);
      for (const connection of (suspects ?? waiting).filter((each) => !hasAnswered(each))) {
        this.abandoned.add(connection.backend);
        connection.drop(databaseUnavailable(new Error('a connection to it went silent')));
      }
      if (notRunning) await this.endAbandoned(probe);
    } finally {
      void probe.end();
    }
  }

  private async notRunningAmong(waiting: WatchedConnection[], probe: WatchedConnection) {
    await probe.connect();
    const { rows } = await probe.query<{ pid: number }>(RUNNING_BACKENDS, [
      waiting.map(({ backend }) => backend.pid),
    ]);
    return waiting.filter((connection) =>
      connection.backend.server === probe.backend.server
        ? !rows.some(({ pid }) => pid === connection.backend.pid)
        : !this.mayBeLoadBalanced || this.pinged.has(connection),
    );
  }

  private ping(connection: WatchedConnection): void {
    this.pinged.add(connection);
    connection.query('').then(
      () => this.pinged.delete(connection),
      (error: Error) => connection.drop(error),
    );
  }
}
