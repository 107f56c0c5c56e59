import type { Sql } from '#database';
import { redactEvents, type Commit } from '#event-store';
import { identityAggregate } from '../identities/identity-aggregate.js';
import type { IdentityEvent, IdentityType } from '../identities/identity.js';
import { forgetFailures } from '../passwords/password-attempts.js';
import { addressPeriods } from './address-periods.js';

const PERSONAL_TABLES = [
  'sessions',
  'credentials',
  'identity_activity',
  'second_factors',
  'password_resets',
  'provider_accounts',
];
const PERSONAL_EVENTS: IdentityEvent['type'][] = ['PropertiesChanged', 'AttributesAssigned'];

/**
 * Erases a deleted identity's personal data outside the read models, which the deletion event clears. Mail belongs to
 * the sendings service, so its erasure is queued in `recipient_erasures`, in the same transaction.
 */
export async function eraseIdentity(sql: Sql, type: IdentityType, id: string): Promise<void> {
  const history: Commit<IdentityEvent>[] = [];
  await redactEvents<IdentityEvent>(sql, identityAggregate, [id], (commit) => {
    history.push(commit);
    return commit.events.map((event) =>
      PERSONAL_EVENTS.includes(event.type) ? { type: 'PersonalDataErased', v: 1 } : event,
    );
  });
  for (const table of PERSONAL_TABLES) await sql.query(`delete from ${table} where identity_id = $1`, [id]);
  if (type === 'client') return;
  for (const { address, since, until } of await addressPeriods(sql, history)) {
    await forgetFailures(sql, address);
    await sql.query(
      `insert into recipient_erasures (address, since, until)
       values ($1, coalesce($2::timestamptz, '-infinity'), coalesce($3, clock_timestamp()))`,
      [address, since, until],
    );
  }
}
