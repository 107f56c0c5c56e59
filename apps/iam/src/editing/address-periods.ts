import type { Sql } from '#database';
import type { Commit } from '#event-store';
import { identityAggregate } from '../identities/identity-aggregate.js';
import { textProperty, type IdentityEvent } from '../identities/identity.js';
import { emailKey } from '../storage/comparison-keys.js';

/** A period in which an e-mail address belonged to one principal. Null leaves that end open. */
interface AddressPeriod {
  address: string;
  since: string | null;
  until: string | null;
}

// Deleted principals do not appear here: their events are redacted, and their mail is already erased.
const ADDRESSES_GIVEN_UP = `
  select previous as address, recorded_at as at from (
    select recorded_at, event -> 'properties' ->> 'email' as email,
           lag(event -> 'properties' ->> 'email') over (partition by stream_id order by version) as previous
      from event_commits, json_array_elements(events) event
     where stream_type = $1 and event ->> 'type' = 'PropertiesChanged'
       and stream_id = any($2)
  ) changes
   where previous is not null and previous is distinct from email order by recorded_at`;

/**
 * When each address in `history` belonged to its principal. A period begins when the previous holder gave the address
 * up, since mail such as an invitation may be older than the account.
 */
export async function addressPeriods(sql: Sql, history: Commit<IdentityEvent>[]): Promise<AddressPeriod[]> {
  const held = addressesIn(history);
  const formerHolders = await sql.query<{ id: string }>(
    'select id from identity_records where former_email_keys && $1',
    [held.map(({ address }) => emailKey(address))],
  );
  const givenUp = await sql.query<{ address: string; at: string }>(ADDRESSES_GIVEN_UP, [
    identityAggregate.streamType,
    formerHolders.map(({ id }) => id),
  ]);
  const byAddress = Map.groupBy(givenUp, ({ address }) => emailKey(address));
  return held.map(({ address, until }) => {
    const previous = byAddress
      .get(emailKey(address))
      ?.findLast(({ at }) => !until || new Date(at) < new Date(until));
    return { address, since: previous?.at ?? null, until };
  });
}

function addressesIn(history: Commit<IdentityEvent>[]): Omit<AddressPeriod, 'since'>[] {
  const held: Omit<AddressPeriod, 'since'>[] = [];
  let current: (typeof held)[number] | undefined;
  for (const { at, events } of history) {
    for (const event of events) {
      if (event.type !== 'PropertiesChanged') continue;
      const address = textProperty(event, 'email');
      if (address === current?.address) continue;
      if (current) current.until = at;
      current = address ? { address, until: null } : undefined;
      if (current) held.push(current);
    }
  }
  return held;
}
