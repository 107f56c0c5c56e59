import type { NodeFields, PhraseMatch } from '#client';
import type { Listing } from '../listing/listing.js';
import type { Viewer } from '../session/viewer.js';
import { amountText } from '../ui/amount-text.js';
import { inWords } from '../ui/wording.js';

/** A node of any kind, with what the viewer may read of it. */
export type Found = Partial<
  NodeFields['order'] & NodeFields['payment'] & NodeFields['ticket'] & NodeFields['sku']
> & { phraseMatches?: PhraseMatch[] };

/** What the search box finds. */
export interface Kind extends Listing {
  title: string;
  /** The nodes whose text a search of this kind covers. */
  searched: string[];
  rowFields: string[];
  row: (node: Found) => { name?: string | null; state?: string; amount?: string };
  sorts: { key: string; title: string; orderBy: string }[];
}

const CHANNEL = { name: 'channel', title: 'Channel', field: 'channelKey' };
const CURRENCY = { name: 'currency', title: 'Currency', field: 'currencyCode' };
const TAG = { name: 'tag', title: 'Tag', field: 'tags' };
const BY_AGE = [
  { key: 'newest', title: 'Newest first', orderBy: 'createdAt desc' },
  { key: 'oldest', title: 'Oldest first', orderBy: 'createdAt asc' },
];

export const KINDS: Kind[] = [
  {
    set: 'orders',
    node: 'order',
    noun: 'order',
    plural: 'orders',
    title: 'Orders',
    searched: ['order', 'delivery', 'orderLine', 'note'],
    facets: [
      { name: 'state', title: 'State', field: 'orderState', holds: 'words' },
      CHANNEL,
      CURRENCY,
      { name: 'country', title: 'Country', field: 'invoiceAddress.countryCode' },
      TAG,
    ],
    buyer: { customer: 'customerNumber', email: 'invoiceAddress.email' },
    rowFields: ['orderState', 'customerNumber', 'invoiceAddress.name', 'currencyCode', 'orderTotal'],
    row: (order) => ({
      name: order.invoiceAddress?.name ?? order.customerNumber,
      state: order.orderState,
      amount: amountText(order.orderTotal, order.currencyCode),
    }),
    sorts: [
      ...BY_AGE,
      { key: 'highest', title: 'Highest total', orderBy: 'orderTotal desc' },
      { key: 'lowest', title: 'Lowest total', orderBy: 'orderTotal asc' },
      { key: 'number', title: 'Order number', orderBy: 'orderNumber asc' },
    ],
  },
  {
    set: 'payments',
    node: 'payment',
    noun: 'payment',
    plural: 'payments',
    title: 'Payments',
    searched: ['payment'],
    facets: [{ name: 'provider', title: 'Provider', field: 'providerKey' }, CHANNEL, CURRENCY, TAG],
    rowFields: ['externalReference', 'providerKey', 'currencyCode', 'chargedBalance'],
    row: (payment) => ({
      name: payment.externalReference ?? payment.providerKey,
      amount: amountText(payment.chargedBalance, payment.currencyCode),
    }),
    sorts: [...BY_AGE, { key: 'highest', title: 'Highest amount', orderBy: 'chargedBalance desc' }],
  },
  {
    set: 'tickets',
    node: 'ticket',
    noun: 'ticket',
    plural: 'tickets',
    title: 'Tickets',
    searched: ['ticket', 'note'],
    facets: [
      { name: 'state', title: 'State', field: 'ticketState', holds: 'words' },
      { name: 'type', title: 'Type', field: 'typeKey' },
      CHANNEL,
      TAG,
    ],
    rowFields: ['externalReference', 'typeKey', 'ticketState'],
    row: ({ externalReference, typeKey, ticketState }) => ({
      name: externalReference ?? (typeKey && inWords(typeKey)),
      state: ticketState,
    }),
    sorts: BY_AGE,
  },
  {
    set: 'skus',
    node: 'sku',
    noun: 'SKU',
    plural: 'SKUs',
    title: 'SKUs',
    searched: ['sku'],
    facets: [],
    rowFields: ['name'],
    row: ({ name }) => ({ name }),
    sorts: [...BY_AGE, { key: 'number', title: 'SKU number', orderBy: 'skuNumber natural asc' }],
  },
];

export const kindsFor = ({ meta }: Viewer) => KINDS.filter(({ set, node }) => meta.sets[set] === node);

export const sortsFor = (viewer: Viewer, { node, sorts }: Kind) =>
  sorts.filter(({ orderBy }) => viewer.reads(node, orderBy.split(' ')[0]!));

/** Whether a phrase has any field to match. */
export const isSearchable = ({ meta }: Viewer, { searched }: Kind) =>
  searched.some((node) => Object.values(meta.nodes[node]?.fields ?? {}).some(({ search }) => search));

/** Its number, or its id for a viewer who may not read numbers. */
export function keyOf({ node }: Kind, found: Found): string | undefined {
  const values = found as Record<string, string | undefined>;
  return values[`${node}Number`] ?? values[`${node}Id`];
}
