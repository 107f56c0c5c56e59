import { filterText, type Connection, type NodeFields, type OrderFields, type Query } from '#client';
import { UUID_PATTERN } from '#contracts';
import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { client } from '../session/client.js';
import { useViewer, type Viewer } from '../session/viewer.js';
import { findOrders, useTypedText } from './order-search.js';

export type Order = Partial<OrderFields>;

const PARTS = {
  deliveries: 'delivery',
  orderLines: 'orderLine',
  adjustments: 'adjustment',
  payments: 'payment',
} as const;
const PARTS_PER_PAGE = 200;

export type PartEdge = keyof typeof PARTS;
export type Part<Edge extends PartEdge> = Partial<NodeFields[(typeof PARTS)[Edge]]> & {
  delivery?: { deliveryNumber: string | null } | null;
};

/** `key` is the order's number, or its id for a viewer who may not read numbers. */
export function orderFilter(viewer: Viewer, key: string): string {
  const fields = viewer.readable('order', UUID_PATTERN.test(key) ? ['orderId', 'orderNumber'] : []);
  return (fields.length > 0 ? fields : ['orderNumber'])
    .map((field) => `${field} == ${filterText(key)}`)
    .join(' or ');
}

/** Leaves out dotted names, since selecting an address or `dynamic` already gives its readable keys. */
function wholeFields({ meta }: Viewer, node: string): string[] {
  return Object.keys(meta.nodes[node]?.fields ?? {}).filter((field) => !field.includes('.'));
}

/** Gives null if there is no such order, or none that the viewer may see. */
export function useOrder(filter: string) {
  const fields = wholeFields(useViewer(), 'order');
  return useQuery({
    queryKey: ['order', filter, fields],
    async queryFn({ signal }): Promise<Order | null> {
      const page = await client.graph.page(
        { edge: 'orders', filter, limit: 1, node: { fields } },
        { signal },
      );
      return page.nodes[0] ?? null;
    },
  });
}

/** Where the text in the search box is found in this order. */
export function useOrderHits(filter: string) {
  const text = useTypedText();
  const { data } = useQuery({
    queryKey: ['hits', filter, text],
    queryFn: ({ signal }) => findOrders(text, { filter, limit: 1 }, [], signal),
    enabled: text.trim() !== '',
  });
  return data?.nodes[0]?.phraseMatches;
}

export function useOrderParts<Edge extends PartEdge>(filter: string, edge: Edge) {
  const viewer = useViewer();
  const namesDelivery = edge === 'orderLines' && viewer.reads('delivery', 'deliveryNumber');
  const node = {
    fields: wholeFields(viewer, PARTS[edge]),
    navigate: namesDelivery ? [{ edge: 'delivery', node: { fields: ['deliveryNumber'] } }] : [],
  };
  return useInfiniteQuery({
    queryKey: ['parts', filter, edge, node],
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
