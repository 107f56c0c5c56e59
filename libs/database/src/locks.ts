import type { Sql } from './sql.js';

/**
 * Every advisory lock, by what it guards. Two more are taken inside SQL functions: `ordna_pieces` lets each replica
 * build one large answer at a time, and `ordna_number_changes` lets one replica at a time number the change log.
 */
export type LockName =
  /** The schema, while a service that starts brings it up to date. */
  | 'migrations'
  /**
   * The model. A change holds it alone, so that two valid ones cannot add up to an invalid model. Writers of assets
   * and tickets share it, so that no type is removed while they use it.
   */
  | 'registry'
  /** Identities, roles and credentials. A change holds it alone, and sign-ins share it. */
  | 'directory'
  /** The tokens of one identity. */
  | 'sessions'
  /** The jobs of one search index. */
  | 'search'
  /** The documents of one index of the embedded search engine. */
  | `search.${string}_documents`
  /** The one replica that builds the indexes of dynamic fields. */
  | 'field-indexes'
  /** The number of webhooks, while one is saved. */
  | 'webhooks'
  /** The one replica that runs a replay. */
  | 'replay';

/** Two releases run side by side during an upgrade, so a key must never change. */
const keyOf = (name: LockName) => (name.startsWith('search.') ? name : `ordna.${name}`);

/** Waits for the lock, and holds it until the transaction ends. `of` narrows it to one identity or index. */
export async function lock(
  sql: Sql,
  name: LockName,
  { of, isShared }: { of?: string; isShared?: boolean } = {},
): Promise<void> {
  const take = isShared ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock';
  const keys = of === undefined ? [keyOf(name)] : [keyOf(name), of];
  await sql.query(`select ${take}(${keys.map((_, at) => `hashtext($${at + 1})`).join()})`, keys);
}

/** Takes the lock until the connection ends, unless another connection has it. */
export async function tryLock(sql: Sql, name: LockName): Promise<boolean> {
  const taken = await sql.query('select where pg_try_advisory_lock(hashtext($1))', [keyOf(name)]);
  return taken.length > 0;
}
