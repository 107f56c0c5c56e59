import { Connection } from './connection.js';
import { sqlOn, type Database } from './database.js';
import type { Sql } from './sql.js';

/**
 * For long work that holds session state, such as an advisory lock or temporary tables. The connection is outside
 * the pool. It is cut when `signal` aborts, which fails the statement in progress.
 */
export async function withOwnConnection<Result>(
  database: Database,
  signal: AbortSignal,
  work: (sql: Sql, connection: Connection) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const { url, applicationName } = database.options;
  const connection = new Connection({ url, applicationName });
  const close = () => void connection.end();
  const sql = sqlOn(connection);
  try {
    await connection.connect();
    signal.throwIfAborted();
    signal.addEventListener('abort', close);
    // Makes the server abort a statement whose client has gone. Not every platform supports the setting.
    await sql.query(`set client_connection_check_interval = '500ms'`).catch(() => undefined);
    return await work(sql, connection);
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}
