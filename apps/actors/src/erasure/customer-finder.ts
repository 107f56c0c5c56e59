import { Access } from '#access';
import {
  ApiError,
  ERASABLE_TYPES,
  type Caller,
  type Customer,
  type CustomerFindings,
  type Trace,
} from '#contracts';
import { Database } from '#database';
import { EventStore } from '#event-store';
import { parseJson } from '#json';
import { Injectable } from '@nestjs/common';
import { ActorPermissions } from '../access/actor-permissions.js';
import { ACTOR_KINDS } from '../actor-kinds.js';
import { actorAggregate, lastLivingState } from '../actor/actor-aggregate.js';
import type { Order } from '../deciders/order/order.js';
import { CustomerMatch } from './customer-match.js';
import { everRelatedTo, isLinkedToOthers, searchLog, type ActorKey } from './log-search.js';

/** More than one person has. A placeholder such as `guest` or `noreply@` can stand on every order. */
const MAX_ACTORS = 20_000;

/** What the search keeps of an actor, since thousands of whole states would not fit in memory. */
interface Summary extends Omit<Trace, 'reason'> {
  mayErase: boolean;
  holdsValue: boolean;
  nodeIds: string[];
  order?: Pick<Order, 'customerNumber' | 'invoiceAddress' | 'paymentIds'>;
}

@Injectable()
export class CustomerFinder {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
  ) {}

  async find(caller: Caller, customer: Customer, signal: AbortSignal): Promise<CustomerFindings> {
    const { database } = this;
    const matcher = new CustomerMatch(customer);
    const hits = await searchLog(database, matcher, signal);
    if (hits.length > MAX_ACTORS)
      throw new ApiError(
        'LIMIT_EXCEEDED',
        `More than ${MAX_ACTORS} actors have this value, so it is not one customer's`,
      );

    const found = new Map<string, Summary & Trace>();
    const add = async (key: ActorKey, reasonOf: (summary: Summary) => Trace['reason']) => {
      if (found.has(`${key.type}/${key.id}`)) return;
      const summary = await this.summarize(caller, key, matcher, signal);
      if (summary) found.set(`${key.type}/${key.id}`, { ...summary, reason: reasonOf(summary) });
    };
    for (const hit of hits.filter(({ match }) => match === 'named'))
      await add(hit, ({ holdsValue }) => (holdsValue ? 'current' : 'former'));

    const named = [...found.values()];
    const orders = named.filter(({ order }) => order);
    const orderIds = orders.map(({ id }) => id);
    const payments = orders.flatMap(({ order }) =>
      order!.paymentIds.map((id) => ({ type: 'payment', id }) as const),
    );
    const nodeIds = [...named.flatMap((each) => each.nodeIds), ...payments.map(({ id }) => id)];
    for (const key of [...payments, ...(await everRelatedTo(database, nodeIds))]) {
      const isShared = await isLinkedToOthers(database, key, orderIds);
      await add(key, () => (isShared ? 'shared' : 'linked'));
    }
    for (const hit of hits) await add(hit, () => 'mentioned');

    const shown = [...found.values()].filter(({ mayErase }) => mayErase);
    const traces = shown.map(({ type, id, number, isDeleted, reason }) => ({
      type,
      id,
      number,
      isDeleted,
      reason,
    }));
    const isOwn = ({ reason }: Trace) => reason !== 'shared' && reason !== 'mentioned';
    const access = new Access(caller);
    // An order that only once had the value now bears someone else's address.
    const current = shown.flatMap(({ reason, order }) => (reason === 'current' && order) || []);
    const readable = (field: string[], values: unknown[]) =>
      [['query'], ['field', ...field]].every((permission) => access.allows(['graph', 'order'], permission))
        ? [...new Set(values.filter((value) => typeof value === 'string'))].sort()
        : [];
    return {
      actors: traces.filter(isOwn),
      others: traces.filter((trace) => !isOwn(trace)),
      emails: readable(
        ['invoiceAddress', 'email'],
        current.map(({ invoiceAddress }) => invoiceAddress.email),
      ),
      customerNumbers: readable(
        ['customerNumber'],
        current.map(({ customerNumber }) => customerNumber),
      ),
      // By the grants alone, so that it does not tell whether a hidden actor has the value.
      isComplete: ERASABLE_TYPES.every((type) => access.allows(['actors', type], ['erase'])),
    };
  }

  private async summarize(
    caller: Caller,
    { type, id }: ActorKey,
    matcher: CustomerMatch,
    signal: AbortSignal,
  ) {
    signal.throwIfAborted();
    const kind = ACTOR_KINDS[type];
    const { result } = await this.store.transact(
      null,
      async (transaction): Promise<Summary | undefined> => {
        const stream = await transaction.load(actorAggregate(kind), id);
        const state = await lastLivingState(transaction, kind, stream);
        if (!state) return undefined;
        const permissions = new ActorPermissions(caller, kind);
        const { number, customerNumber, invoiceAddress, paymentIds } = state as Order;
        const meets = permissions.attributesOf(state, id, transaction.model);
        return {
          ...{ type, id, number, isDeleted: stream.state === null },
          mayErase: permissions.holds({ reference: id, id, number }, ['erase'], meets),
          holdsValue: matcher.ofValue('', parseJson(JSON.stringify(state))) === 'named',
          nodeIds: [id, ...kind.decider.partsOf(state).flatMap((parts) => Object.keys(parts))],
          order: type === 'order' ? { customerNumber, invoiceAddress, paymentIds } : undefined,
        };
      },
      signal,
    );
    return result;
  }
}
