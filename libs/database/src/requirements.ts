import { Connection, type ConnectionOptions } from './connection.js';
import { sqlStateOf } from './database-errors.js';
import type { Sql } from './sql.js';

const UNDEFINED_OBJECT = '42704';
/** Any one of these knows the case of letters in every script. */
const UNICODE_COLLATIONS = ['default', 'pg_c_utf8', 'C.utf8', 'C.UTF-8', 'und-x-icu', 'en_US.utf8'];
// A Turkish locale would make the I a dotless ı.
const [UPPER, LOWER] = ['IÜŁЖ', 'iüłж'];

/** Throws, with the remedy, for a database in which Ordna would give wrong answers. */
export async function checkDatabase(options: ConnectionOptions): Promise<void> {
  const [one, other] = [new Connection(options), new Connection(options)];
  try {
    await one.connect();
    const { rows } = await one.query<{ server_encoding: string }>('show server_encoding');
    const encoding = rows[0]?.server_encoding;
    if (encoding !== 'UTF8') {
      throw new Error(
        `The database has the encoding ${encoding}, which cannot hold every name. Make one with ` +
          "CREATE DATABASE ordna ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0, and move any data with pg_dump",
      );
    }
    if (one.isBehindPooler && !(await keepsItsBackend(one, other))) {
      throw new Error(
        'The database is behind a pooler in transaction or statement mode. Ordna holds locks and settings ' +
          'for a session, so set pool_mode = session, or connect directly',
      );
    }
  } finally {
    await Promise.all([one.end(), other.end()]);
  }
}

/** Detects session pooling. In other modes, `other` gets the backend of `one`, or `one` gets a new backend. */
async function keepsItsBackend(one: Connection, other: Connection): Promise<boolean> {
  await other.connect();
  const { rows } = await one.query<{ pid: number }>('select pg_backend_pid() as pid');
  return other.backend.pid !== one.backend.pid && rows[0]?.pid === one.backend.pid;
}

/**
 * Makes `ordna_lower`, which `ordna_ilike` is built on, know every script. The database's own locale may not.
 * It is checked at each start, since a dump may have been restored under another locale.
 */
export async function chooseCaseRules(sql: Sql): Promise<void> {
  const works = async (lowered: string) =>
    (await sql.query(`select where ${lowered} = $2`, [UPPER, LOWER])).length > 0;
  const passes = async (lowered: string) => {
    await sql.query('savepoint case_rules');
    return works(lowered).catch(async (error: unknown) => {
      if (sqlStateOf(error) !== UNDEFINED_OBJECT) throw error;
      await sql.query('rollback to case_rules');
      return false;
    });
  };
  if (await passes('ordna_lower($1)')) return;
  for (const collation of UNICODE_COLLATIONS) {
    if (!(await passes(`lower($1::text collate "${collation}")`))) continue;
    await sql.query(`
      create or replace function ordna_lower(text) returns text language sql immutable parallel safe
        as 'select lower($1 collate "${collation}")'`);
    return;
  }
  throw new Error(
    'No collation of the database knows the case of letters such as Ü. Install the locale C.UTF-8 or ICU on its ' +
      "server, and run SELECT pg_import_system_collations('pg_catalog') in it",
  );
}
