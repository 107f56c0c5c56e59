import { parseJson } from '#json';
import { withDeadline } from '#waiting';
import pg from 'pg';
import { asConnectFailure, ConnectFailure } from './connect-failure.js';
import { endsSession } from './database-errors.js';
import { ServerWatch, type Backend, type WatchedConnection } from './server-watch.js';

export type ServerSettings = Record<string, string | number>;

export interface ConnectionOptions {
  url: string;
  applicationName: string;
  /** For the session, on top of those that every connection has. */
  parameters?: ServerSettings;
  /** Otherwise only a server that takes writes is accepted. */
  mayBeStandby?: boolean;
}

const CONNECT_MS = 5000;

const USUAL_SETTINGS: ServerSettings = {
  // Our statements and parsers rely on these, whatever the server's defaults are.
  TimeZone: 'UTC',
  DateStyle: 'ISO',
  standard_conforming_strings: 'on',
  default_transaction_isolation: 'read committed',
  // Just-in-time compilation costs more than our short statements take to run.
  jit: 'off',
  // Frees the locks of a machine that has vanished within a minute, and not after two hours.
  tcp_keepalives_idle: 30,
  tcp_keepalives_interval: 10,
};

const { JSON: JSON_TYPE, JSONB, TIMESTAMPTZ } = pg.types.builtins;

/** The driver's own parsers would round JSON numbers and cut instants to milliseconds. */
const columnTypes = new pg.TypeOverrides();
columnTypes.setTypeParser(JSON_TYPE, (text) => parseJson(text));
columnTypes.setTypeParser(JSONB, (text) => parseJson(text));
columnTypes.setTypeParser(TIMESTAMPTZ, (text) => {
  const fraction = text.slice(20, -3);
  return `${text.slice(0, 10)}T${text.slice(11, 19)}.${fraction.padEnd(fraction.length > 3 ? 6 : 3, '0')}Z`;
});

// Settings are made by a statement, since poolers refuse or ignore startup parameters.
const SET_UP = `
  select pg_backend_pid() as pid, extract(epoch from pg_postmaster_start_time())::text as server,
         pg_is_in_recovery() as is_standby, current_setting('transaction_read_only') = 'on' as is_read_only,
         (select count(set_config(key, value, false)) from json_each_text($1))`;

/**
 * The class of every connection to PostgreSQL, pooled or not. It connects within a deadline or throws the reason,
 * refuses a standby, and closes itself when the server turns read-only or stops answering.
 */
export class Connection extends pg.Client implements WatchedConnection {
  backend!: Backend;
  declare private readonly processID: number;
  declare private readonly readyForQuery: boolean;
  private readonly options: ConnectionOptions;
  private readonly server: ServerWatch;

  /** A pool passes its own options on, so those must hold `ConnectionOptions`. */
  constructor(given?: object) {
    const options = given as ConnectionOptions;
    super({
      connectionString: withFullVerification(options.url),
      application_name: options.applicationName,
      types: columnTypes,
    });
    this.options = options;
    const { url, mayBeStandby = false } = options;
    this.server = ServerWatch.of(url, mayBeStandby, () => {
      return new Connection({ url, mayBeStandby, applicationName: 'ordna-watch' });
    });
    // A broken connection also fails its statement. Without a listener, it would end the process.
    this.on('error', () => undefined);
  }

  /** A pooler reports a made-up process id at startup, which differs from the real backend's. */
  get isBehindPooler(): boolean {
    return this.processID !== this.backend.pid;
  }

  get isWaiting(): boolean {
    return !this.readyForQuery;
  }

  get bytesRead(): number {
    return (this.connection.stream as { bytesRead?: number }).bytesRead ?? 0;
  }

  get bytesMoved(): number {
    return this.bytesRead + ((this.connection.stream as { bytesWritten?: number }).bytesWritten ?? 0);
  }

  override connect(): Promise<pg.Client>;
  override connect(callback: (error: Error) => void): void;
  override connect(callback?: (error: Error) => void): Promise<pg.Client> | void {
    const opened = this.open();
    if (!callback) return opened.then(() => this);
    opened.then(callback as () => void, callback);
  }

  /** Fails the statement in progress, and takes the connection out of its pool. */
  drop(reason: Error): void {
    this.connection.emit('error', reason);
    this.connection.stream.destroy();
  }

  private async open(): Promise<void> {
    let awaited = 'it does not answer';
    try {
      await this.server.nextAttempt();
      await withDeadline({ ms: CONNECT_MS, error: () => new ConnectFailure(awaited) }, async () => {
        await super.connect();
        awaited = 'it accepts the sign-in but runs no statement. A pooler before it may need a larger pool';
        await this.setUp();
        await this.server.endAbandoned(this);
      });
    } catch (error) {
      this.connection.stream.destroy();
      this.server.noteFailure();
      throw asConnectFailure(error);
    }
    this.connection.on('errorMessage', (error: Error) => endsSession(error) && this.drop(error));
    this.connection.once('end', () => this.server.forget(this));
    this.server.watch(this);
  }

  private async setUp(): Promise<void> {
    const { parameters, mayBeStandby } = this.options;
    const { rows } = await this.query<Backend & { is_standby: boolean; is_read_only: boolean }>(SET_UP, [
      JSON.stringify({ ...USUAL_SETTINGS, ...parameters }),
    ]);
    const { is_standby, is_read_only, pid, server } = rows[0]!;
    this.backend = { pid, server };
    if (mayBeStandby) return;
    // Readers are refused too: on a standby they would keep returning old data.
    if (is_standby) throw new ConnectFailure('its address leads to a standby, which takes no writes');
    if (is_read_only) throw new ConnectFailure('it has been made read-only');
  }
}

/** The driver verifies certificates in these modes, but has announced that it will stop doing so. */
function withFullVerification(url: string): string {
  if (/[?&]uselibpqcompat=true/.test(url)) return url;
  return url.replace(/(?<=[?&]sslmode=)(prefer|require|verify-ca)(?=&|$)/, 'verify-full');
}
