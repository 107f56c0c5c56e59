import { holdLock, waitFor } from '#testing';

const HELD = 'held';
const LOCK = 17;

// It fires at the commit, when the write has its position and its rows in the change log.
const HOLD_COMMITS = `
  create or replace function hold_commit() returns trigger language plpgsql as $$
  begin
    perform pg_advisory_xact_lock_shared(${LOCK});
    return null;
  end $$;
  do $$ begin
    create constraint trigger hold_commit after update on orders deferrable initially deferred for each row
      when (new.customer_number like '${HELD}%' and new.customer_number is distinct from old.customer_number)
      execute function hold_commit();
  exception when duplicate_object then null;
  end $$`;

/** Applies commands to an order, and keeps that write from committing until the returned function is called. */
export async function holdWrite({ database, owner }, orderId, commands) {
  await database.query(HOLD_COMMITS);
  const release = await holdLock(database, `select pg_advisory_xact_lock(${LOCK})`);
  const marked = [{ type: 'setCustomerNumber', value: `${HELD}${Math.random()}` }, ...commands];
  const written = owner.actor('order', orderId, [{ type: 'applyCommands', body: { commands: marked } }]);
  const isWaiting = `select from pg_locks where locktype = 'advisory' and objid = ${LOCK} and not granted
    and database = (select oid from pg_database where datname = current_database())`;
  await Promise.race([written, waitFor(async () => (await database.query(isWaiting)).length > 0)]);
  return async () => {
    await release();
    await written;
  };
}
