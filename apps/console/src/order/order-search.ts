import { filterText, type Connection, type OrderFields, type PhraseMatch, type Query } from '#client';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { client } from '../session/client.js';
import { useViewer, type Viewer } from '../session/viewer.js';
import { useParameters } from '../ui/address-bar.js';

export type FoundOrder = Partial<OrderFields> & { phraseMatches?: PhraseMatch[] };

export type Found = Connection<FoundOrder>;

const PAGE_SIZE = 25;

const ROW_FIELDS = [
  'orderId',
  'orderNumber',
  'orderState',
  'channelKey',
  'customerNumber',
  'invoiceAddress.name',
  'currencyCode',
  'orderTotal',
  'createdAt',
];

const SORTS = [
  { key: 'newest', title: 'Newest first', field: 'createdAt', direction: 'desc' },
  { key: 'oldest', title: 'Oldest first', field: 'createdAt', direction: 'asc' },
  { key: 'highest', title: 'Highest total', field: 'orderTotal', direction: 'desc' },
  { key: 'lowest', title: 'Lowest total', field: 'orderTotal', direction: 'asc' },
  { key: 'number', title: 'Order number', field: 'orderNumber', direction: 'asc' },
];

export const sortsFor = (viewer: Viewer) => SORTS.filter(({ field }) => viewer.reads('order', field));

/** Whether a phrase has any field to match, in the order or in its parts. */
export function searchesOrders({ meta }: Viewer): boolean {
  return ['order', 'delivery', 'orderLine', 'note'].some((node) =>
    Object.values(meta.nodes[node]?.fields ?? {}).some(({ search }) => search),
  );
}

/** The text in the search box. */
export function useTypedText(): string {
  const { q = '' } = useParameters();
  return searchesOrders(useViewer()) ? q : '';
}

/** The page of orders that the URL asks for. A request that a newer one supersedes is aborted. */
export function useOrderSearch() {
  const viewer = useViewer();
  const text = useTypedText();
  const { state, channel, sort: sortKey, after, before } = useParameters();
  const sort = sortsFor(viewer).find(({ key }) => key === sortKey);
  const conditions = Object.entries({ orderState: state, channelKey: channel }).flatMap(([field, value]) =>
    value && viewer.reads('order', field) ? `${field} == ${filterText(value)}` : [],
  );
  const query = {
    filter: conditions.join(' and ') || undefined,
    orderBy: sort && `${sort.field} ${sort.direction}`,
    limit: PAGE_SIZE,
    after,
    before,
  };
  const fields = viewer.readable('order', ROW_FIELDS);
  return useQuery({
    queryKey: ['orders', text, query, fields],
    queryFn: ({ signal }) => findOrders(text, query, fields, signal),
    placeholderData: keepPreviousData,
  });
}

export function findOrders(
  text: string,
  query: Omit<Query, 'edge'>,
  fields: string[],
  signal: AbortSignal,
): Promise<Found> {
  const isBlank = text.trim() === '';
  // The text is not trimmed, since a space at its end says that the last word is complete.
  const search = isBlank ? {} : ({ phrase: text, phraseMode: 'forgiving', phraseFields: '*' } as const);
  const node = { fields: isBlank ? fields : [...fields, 'phraseMatches'] };
  return client.graph.page({ edge: 'orders', count: true, ...query, ...search, node }, { signal });
}
