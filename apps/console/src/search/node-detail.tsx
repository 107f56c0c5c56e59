import type { Connection, NodeFields, Query } from '#client';
import { NoteList } from '../order/notes.js';
import { LINKED_ORDER_FIELDS, OrderTable } from '../order/order-links.js';
import { filterByKey, type Order } from '../order/order-queries.js';
import { dynamicFacts } from '../order/order-values.js';
import { ticketEdgesOf } from '../order/related.js';
import { useLive } from '../session/live-query.js';
import { useViewer, type Viewer } from '../session/viewer.js';
import { Section } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';
import { Badge, Chips, Facts, Time } from '../ui/values.js';
import { keyOf, type Found, type Kind } from './kinds.js';

type Detailed = Found & { notes?: Connection<Partial<NodeFields['note']>> };
/** The node, and under further aliases the way from it to orders. */
type Answer = { own: Connection<Detailed> } & Record<`via${number}`, Connection<{ linked: Linked }>>;
type Linked = Connection<Order & { order?: Order | null }> | Order | null;

const MAX_ORDERS = 20;

/** A payment, ticket or SKU, with the orders that it belongs to. */
export function NodeDetail({ kind, nodeKey }: { kind: Kind; nodeKey: string }) {
  const viewer = useViewer();
  const { set, node } = kind;
  const filter = filterByKey(viewer, node, nodeKey);
  const notes = viewer.follows(node, 'notes', 'note')
    ? [{ edge: 'notes', limit: 1000, node: { fields: viewer.wholeFields('note') } }]
    : [];
  const ways = waysToOrders(viewer, kind);
  const query = useLive<Answer>([
    {
      edge: set,
      alias: 'own',
      filter,
      limit: 1,
      node: { fields: viewer.wholeFields(node), navigate: notes },
    },
    ...ways.map(([edge, way], at) => ({
      edge,
      alias: `via${at}`,
      filter,
      limit: 1,
      node: { navigate: [{ ...way, alias: 'linked' }] },
    })),
  ]);

  return (
    <Loaded query={query} rows={6}>
      {({
        own: {
          nodes: [found],
        },
        ...rest
      }) => {
        if (!found)
          return (
            <Empty title={`There is no ${kind.noun} ${nodeKey}`}>
              <p>It may have been deleted, or lie outside what you may see.</p>
            </Empty>
          );
        const { state, amount } = kind.row(found);
        const orders = Object.values(rest).flatMap(({ nodes }) =>
          nodes.flatMap(({ linked }) => ordersIn(linked)),
        );
        const title = node === 'sku' ? 'Latest orders' : 'Orders';
        return (
          <>
            <header className="detail-head">
              <h2>
                <bdi>{keyOf(kind, found)}</bdi>
              </h2>
              {state && <Badge state={state} />}
              <p className="order-sum">
                <strong>{amount}</strong>
              </p>
            </header>
            <Facts
              facts={[
                ['Name', found.name],
                ['Type', found.typeKey],
                ['Provider', found.providerKey],
                ['Reference', found.externalReference],
                ['Channel', found.channelKey],
                ['Created', found.createdAt && <Time at={found.createdAt} />],
                ['Closed', found.closedAt && <Time at={found.closedAt} />],
                ['Tags', found.tags?.length && <Chips items={found.tags} />],
                ...dynamicFacts(found.dynamic),
              ]}
            />
            {!!found.notes?.nodes.length && (
              <Section title="Notes">
                <NoteList notes={found.notes.nodes} />
              </Section>
            )}
            {ways.length > 0 && (
              <Section title={title}>
                {orders.length > 0 ? (
                  <OrderTable
                    label={title}
                    orders={[...new Map(orders.map((each) => [JSON.stringify(each), each])).values()]}
                  />
                ) : (
                  <p className="muted">None that you may see.</p>
                )}
              </Section>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

/** Each is a set that holds the node, and a navigation from there. */
function waysToOrders(viewer: Viewer, { set, node }: Kind): [string, Query][] {
  const order = { fields: viewer.readable('order', LINKED_ORDER_FIELDS) };
  if (node === 'ticket') return ticketEdgesOf(viewer).map(({ set, edge }) => [set, { edge, node: order }]);
  if (viewer.follows(node, 'orders', 'order')) return [[set, { edge: 'orders', node: order }]];
  if (!viewer.follows(node, 'orderLines', 'orderLine') || !viewer.follows('orderLine', 'order', 'order'))
    return [];
  const orderBy = viewer.reads('orderLine', 'createdAt') ? 'createdAt desc' : undefined;
  return [
    [
      set,
      {
        edge: 'orderLines',
        orderBy,
        limit: MAX_ORDERS,
        node: { navigate: [{ edge: 'order', node: order }] },
      },
    ],
  ];
}

function ordersIn(linked: Linked): Order[] {
  if (!linked) return [];
  return 'nodes' in linked
    ? linked.nodes.flatMap((each) => ('order' in each ? (each.order ?? []) : each))
    : [linked];
}
