// Compile-time tests: `tsc` fails if an inferred result type differs from what the server answers.
import type { Connection, Group, PhraseMatch } from '#contracts';
import type { ExactNumber, JsonValue } from '#json';
import type { ConnectionOf, GraphResult, NodeOf, Query } from './query-types.js';

type Same<A, B> = [A, B] extends [B, A] ? true : false;
type Holds<Claim extends true> = Claim;

type Order = NodeOf<{
  edge: 'orders';
  node: {
    fields: ['orderTotal', 'invoiceAddress.name', "dynamic->'gift'", 'phraseMatches', 'ownField'];
    navigate: [
      {
        edge: 'orderLines';
        alias: 'lines';
        node: { navigate: [{ edge: 'sku'; node: { fields: ['name'] } }] };
      },
    ];
  };
}>;

type Lines = ConnectionOf<{
  edge: 'orderLines';
  aggregates: {
    sales: { by: ['order.createdAt.month', 'order.tags']; sum: ['orderLineTotal']; max: ['createdAt'] };
    states: { by: ['order.orderState']; avg: ['quantity']; distinct: ['productNumber'] };
    built: { by: string[] };
  };
}>['aggregates'];

export type Checks = [
  Holds<Same<keyof Lines, 'sales' | 'states' | 'built'>>,
  Holds<
    Same<
      Lines['sales']['groups'][number],
      {
        key: Record<'order.createdAt.month' | 'order.tags' | 'currencyCode', string | null>;
        count: number;
        sum: { orderLineTotal: ExactNumber | null };
        max: { createdAt: string | null };
      }
    >
  >,
  Holds<
    Same<
      Lines['states']['groups'][number],
      {
        key: { 'order.orderState': 'pending' | 'confirmed' | 'cancelled' | null };
        count: number;
        avg: { quantity: ExactNumber | null };
        distinct: { productNumber: number };
      }
    >
  >,
  Holds<Same<Lines['built']['groups'][number], Group>>,
  Holds<Same<Order['orderTotal'], ExactNumber>>,
  Holds<Same<Order['invoiceAddress'], { name: string | null } | null>>,
  Holds<Same<Order['dynamic'], { gift: JsonValue }>>,
  Holds<Same<Order['phraseMatches'], PhraseMatch[]>>,
  Holds<Same<Order['ownField'], JsonValue>>,
  Holds<Same<Order['lines'], Connection<{ sku: { name: string | null } | null }>>>,
  Holds<Same<Extract<keyof Order, 'orderNumber' | 'orderLines'>, never>>,
  Holds<Same<keyof GraphResult<[{ edge: 'skus' }, { edge: 'orders'; alias: 'o' }]>, 'skus' | 'o'>>,
  Holds<Same<NodeOf<{ edge: 'rmas'; node: { fields: ['reason'] } }>, { reason: JsonValue }>>,
  Holds<Same<NodeOf<{ edge: 'sendings'; node: { fields: ['retryCount'] } }>, { retryCount: number }>>,
  Holds<
    Same<
      NodeOf<{
        edge: 'adjustments';
        node: { navigate: [{ edge: 'order'; node: { fields: ['orderState'] } }] };
      }>,
      { order: { orderState: 'pending' | 'confirmed' | 'cancelled' } | null }
    >
  >,
  Holds<
    Same<
      NodeOf<{ edge: 'payments'; node: { navigate: [{ edge: 'orders'; node: { fields: ['tags'] } }] } }>,
      { orders: Connection<{ tags: string[] }> }
    >
  >,
  Holds<
    Same<
      NodeOf<{ edge: 'tickets'; node: { navigate: [{ edge: 'notes'; node: { fields: ['identityId'] } }] } }>,
      { notes: Connection<{ identityId: string | null }> }
    >
  >,
  Holds<
    Same<
      NodeOf<{
        edge: 'notes';
        node: { fields: ['text']; navigate: [{ edge: 'order'; node: { fields: ['tags'] } }] };
      }>,
      { text: string; order: { tags: string[] } | null }
    >
  >,
  Holds<Same<NodeOf<Query>, Record<string, unknown>>>,
];
