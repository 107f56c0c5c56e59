import { ERASABLE_TYPES, type ErasableType } from '#contracts';
import type { Sql } from '#database';
import { lastPosition, type DomainEvent } from '#event-store';
import { ACTOR_KINDS } from '../actor-kinds.js';
import type { CustomerMatch, Match } from './customer-match.js';

export interface ActorKey {
  type: ErasableType;
  id: string;
}

/** Each statement reads this many commits, so that none runs long and a client's hanging up is noticed. */
const COMMITS_PER_STATEMENT = 20_000;

/** The actors whose events have ever held the customer's address or number. */
export async function searchLog(sql: Sql, customer: CustomerMatch, signal: AbortSignal) {
  const found = new Map<string, ActorKey & { match: Match }>();
  // Folding case by Unicode's rules is several times slower, and an ASCII needle can do without.
  const lower = /^[ -~]*$/.test(customer.needles.join(''))
    ? (text: string) => `lower(${text} collate "C")`
    : (text: string) => `ordna_lower(${text})`;
  const holdsNeedle = customer.needles
    .map((_, index) => `strpos(${lower('events::text')}, ${lower(`$${index + 4}::text`)}) > 0`)
    .join(' or ');
  const end = Number(await lastPosition(sql));
  for (let after = 0; after < end; after += COMMITS_PER_STATEMENT) {
    const hits = await sql.query<ActorKey & { position: string }>(
      `select position, stream_type as type, stream_id as id from event_commits
        where position > $1 and position <= $2 and stream_type = any($3)
          and (${holdsNeedle})`,
      [after, after + COMMITS_PER_STATEMENT, ERASABLE_TYPES, ...customer.needles],
    );
    for (const { position, type, id } of hits) {
      signal.throwIfAborted();
      const key = `${type}/${id}`;
      if (found.get(key)?.match === 'named') continue;
      const [commit] = await sql.query<{ events: DomainEvent[] }>(
        'select events from event_commits where position = $1',
        [position],
      );
      const match = customer.ofEvents(ACTOR_KINDS[type], commit!.events);
      if (match) found.set(key, { type, id, match });
    }
    signal.throwIfAborted();
  }
  return [...found.values()];
}

/** The tickets and assets that have ever had a relation to one of these nodes. */
export function everRelatedTo(sql: Sql, nodeIds: string[]): Promise<ActorKey[]> {
  return sql.query(
    `select distinct stream_type as type, stream_id as id from event_commits
      where stream_type in ('ticket', 'asset') and strpos(events::text, '"RelationCreated"') > 0
        and exists (select from json_array_elements(events) event where event ->> 'nodeId' = any($1))`,
    [nodeIds],
  );
}

/** Whether an actor is now linked to an order that is not among these, or to a part of one. */
export async function isLinkedToOthers(
  sql: Sql,
  { type, id }: ActorKey,
  orderIds: string[],
): Promise<boolean> {
  const linked =
    type === 'payment'
      ? 'select order_id from order_payments where payment_id = $1'
      : `select order_id from ${type}_relations, lateral (
           select id as order_id from orders where id = node_id
           union all select order_id from deliveries where id = node_id
           union all select order_id from order_lines where id = node_id) owner
          where actor_id = $1`;
  return (
    (await sql.query(`select from (${linked}) linked where order_id <> all($2) limit 1`, [id, orderIds]))
      .length > 0
  );
}
