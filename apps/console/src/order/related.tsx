import { filterText, type Connection, type Query, type TicketFields } from '#client';
import { Link } from 'wouter';
import { useLive } from '../session/live-query.js';
import { useViewer, type Viewer } from '../session/viewer.js';
import { queryString } from '../ui/address-bar.js';
import { Section } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import { counted, countText, inWords } from '../ui/wording.js';
import { LINKED_ORDER_FIELDS, NodeLink, OrderTable } from './order-links.js';
import type { OpenOrder, Order } from './order-queries.js';

const OTHER_ORDERS_SHOWN = 5;

/** Each type of ticket has a set of its own, and may have several edges to orders. */
export function ticketEdgesOf({ meta }: Viewer): { set: string; node: string; edge: string }[] {
  return Object.entries(meta.sets).flatMap(([set, node]) =>
    Object.entries(/^ticket(\.[^.]+)?$/.test(node) ? meta.nodes[node]!.edges : {}).flatMap(
      ([edge, { node: target }]) => (target === 'order' ? { set, node, edge } : []),
    ),
  );
}

export function Tickets({ filter }: OpenOrder) {
  const viewer = useViewer();
  const queries = ticketEdgesOf(viewer).map(({ set, node, edge }, at): Query => ({
    edge: set,
    alias: `tickets${at}`,
    node: {
      fields: viewer.readable(node, ['ticketId', 'ticketNumber', 'typeKey', 'ticketState', 'createdAt']),
      navigate: [{ edge, filter, require: true }],
    },
  }));
  const query = useLive<Record<string, Connection<Partial<TicketFields>>>>(queries, {
    enabled: queries.length > 0,
    by: 'polling',
  });
  const found = Object.values(query.data ?? {}).flatMap(({ nodes }) => nodes);
  const tickets = [
    ...new Map(found.map((each, at) => [each.ticketId ?? each.ticketNumber ?? at, each])).values(),
  ];
  if (tickets.length === 0 && !query.error) return null;
  return (
    <Section title="Tickets">
      <Loaded query={query}>
        {() => (
          <Table
            label="Tickets"
            rows={tickets}
            columns={[
              {
                title: 'Ticket',
                cell: ({ ticketNumber, ticketId }) => (
                  <NodeLink set="tickets" name={ticketNumber ?? ticketId} />
                ),
              },
              { title: 'Type', kind: 'short', cell: ({ typeKey }) => typeKey && inWords(typeKey) },
              {
                title: 'State',
                kind: 'short',
                cell: ({ ticketState }) => ticketState && <Badge state={ticketState} />,
              },
              {
                title: 'Opened',
                kind: 'number',
                cell: ({ createdAt }) => createdAt && <Time at={createdAt} format="day" />,
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

/** A buyer is known by their customer number, or by the e-mail address of the invoice. */
export function OtherOrders({ order, filter }: OpenOrder) {
  const viewer = useViewer();
  const [customer, email] = [order.customerNumber, order.invoiceAddress?.email];
  const tests = [
    customer && `customerNumber == ${filterText(customer)}`,
    email && `invoiceAddress.email == ${filterText(email)}`,
  ].filter(Boolean);
  const others: Query = {
    edge: 'orders',
    filter: `(${tests.join(' or ')}) and not (${filter})`,
    count: true,
    limit: OTHER_ORDERS_SHOWN,
    node: { fields: viewer.readable('order', LINKED_ORDER_FIELDS) },
  };
  const query = useLive<{ orders: Connection<Order> }>([others], {
    enabled: tests.length > 0,
    by: 'polling',
  });
  if (tests.length === 0) return null;
  const { totalCount = 0 } = query.data?.orders ?? {};
  return (
    <Section
      title="The buyer’s other orders"
      tools={query.data && <span className="count">{countText(totalCount)}</span>}
    >
      <Loaded query={query} rows={2}>
        {({ orders: { nodes } }) =>
          nodes.length === 0 ? (
            <p className="muted">None that you may see.</p>
          ) : (
            <>
              <OrderTable label="The buyer’s other orders" orders={nodes} />
              <Link href={`/${queryString({ customer, email })}`}>
                List all {counted(totalCount + 1, 'order')} of this buyer
              </Link>
            </>
          )
        }
      </Loaded>
    </Section>
  );
}
