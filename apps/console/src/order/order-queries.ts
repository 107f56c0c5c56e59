import { filterText, type Connection, type NodeFields, type OrderFields, type Query } from '#client';
import { UUID_PATTERN } from '#contracts';
import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { useEffect, useRef } from 'react';
import { searchFor } from '../listing/listing.js';
import { client } from '../session/client.js';
import { useLive } from '../session/live-query.js';
import { queryClient } from '../session/query-client.js';
import { useViewer, type Viewer } from '../session/viewer.js';

export type Order = Partial<OrderFields>;

const PARTS = {
  deliveries: 'delivery',
  orderLines: 'orderLine',
  adjustments: 'adjustment',
  payments: 'payment',
  notes: 'note',
} as const;
const PARTS_PER_PAGE = 200;

export type PartEdge = keyof typeof PARTS;
export type Part<Edge extends PartEdge> = Partial<NodeFields[(typeof PARTS)[Edge]]> & {
  delivery?: { deliveryNumber: string | null } | null;
};

/** `key` is the node's number, or its id for a viewer who may not read numbers. */
export function filterByKey(viewer: Viewer, node: string, key: string): string {
  const fields = viewer.readable(node, UUID_PATTERN.test(key) ? [`${node}Id`, `${node}Number`] : []);
  return (fields.length > 0 ? fields : [`${node}Number`])
    .map((field) => `${field} == ${filterText(key)}`)
    .join(' or ');
}

/** The order as the viewer sees it, with the filter that selects it. */
export interface OpenOrder {
  order: Order;
  filter: string;
}

export const partsFor = (viewer: Viewer) =>
  (Object.keys(PARTS) as PartEdge[]).filter((edge) => viewer.follows('order', edge, PARTS[edge]));

/** Selects the order, and the first page of these parts. */
export function orderQuery(viewer: Viewer, filter: string, edges: PartEdge[]): Query {
  const navigate = edges.map((edge) => ({
    edge,
    limit: PARTS_PER_PAGE,
    node: { fields: viewer.wholeFields(PARTS[edge]) },
  }));
  return { edge: 'orders', filter, limit: 1, node: { fields: viewer.wholeFields('order'), navigate } };
}

/** Live. Gives null if there is no such order, or none that the viewer may see. */
export function useOrder(filter: string) {
  const viewer = useViewer();
  // A change of a part shows in `lastModified`. Payments are actors of their own, so theirs does not.
  const watched = partsFor(viewer).filter(
    (edge) => edge === 'payments' || !viewer.reads('order', 'lastModified'),
  );
  const query = useLive<{ orders: Connection<Order> }>([orderQuery(viewer, filter, watched)]);
  const data = query.data && (query.data.orders.nodes[0] ?? null);

  const state = JSON.stringify(data);
  const lastState = useRef(state);
  useEffect(() => {
    if (lastState.current !== undefined && lastState.current !== state) void refreshParts(filter);
    lastState.current = state;
  }, [state]);
  return { ...query, data };
}

async function refreshParts(filter: string): Promise<void> {
  const parts = { queryKey: ['of order', filter] };
  // A first request that is still under way would be joined, and not sent again.
  await queryClient.cancelQueries(parts);
  await queryClient.invalidateQueries(parts);
}

/** Where a text is found in this order. */
export function useOrderHits(filter: string, text: string) {
  const { data } = useQuery({
    queryKey: ['of order', filter, 'hits', text],
    queryFn: ({ signal }) =>
      client.graph.page(
        { edge: 'orders', filter, limit: 1, ...searchFor(text), node: { fields: ['phraseMatches'] } },
        { signal },
      ),
    enabled: text.trim() !== '',
  });
  return data?.nodes[0]?.phraseMatches;
}

export function useOrderParts<Edge extends PartEdge>(filter: string, edge: Edge) {
  const viewer = useViewer();
  const namesDelivery = edge === 'orderLines' && viewer.reads('delivery', 'deliveryNumber');
  const node = {
    fields: viewer.wholeFields(PARTS[edge]),
    navigate: namesDelivery ? [{ edge: 'delivery', node: { fields: ['deliveryNumber'] } }] : [],
  };
  return useInfiniteQuery({
    queryKey: ['of order', filter, edge, node],
    initialPageParam: null as string | null,
    async queryFn({ pageParam: after, signal }) {
      const parts: Query = { edge, after, limit: PARTS_PER_PAGE, count: true, node };
      const page = await client.graph.page(
        { edge: 'orders', filter, limit: 1, node: { navigate: [parts] } },
        { signal },
      );
      return (page.nodes[0] as Record<Edge, Connection<Part<Edge>>> | undefined)?.[edge] ?? null;
    },
    getNextPageParam: (page) => (page?.hasMore ? page.lastCursor : null),
    select: ({ pages }) => ({
      parts: pages.flatMap((page) => page?.nodes ?? []),
      totalCount: pages[0]?.totalCount ?? 0,
    }),
  });
}
