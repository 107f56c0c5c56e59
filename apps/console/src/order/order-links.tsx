import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { queryString, useParameters } from '../ui/address-bar.js';
import { amountText } from '../ui/amount-text.js';
import { Table } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';
import type { Order } from './order-queries.js';

export const LINKED_ORDER_FIELDS = [
  'orderId',
  'orderNumber',
  'createdAt',
  'orderState',
  'orderTotal',
  'currencyCode',
];

/** Opens a node on the search page. The list stays as it is if it shows that set. */
export function NodeLink({
  set,
  name,
  children = name,
}: {
  set: string;
  name: string | undefined;
  children?: ReactNode;
}) {
  const { in: listed = 'orders' } = useParameters();
  if (!name) return children;
  const changes = { in: set === 'orders' ? null : set, open: name };
  return (
    <Link href={`/${queryString(changes, listed === set ? location.search : '')}`}>
      <bdi>{children}</bdi>
    </Link>
  );
}

export function OrderTable({ label, orders }: { label: string; orders: Order[] }) {
  return (
    <Table
      label={label}
      rows={orders}
      columns={[
        {
          title: 'Order',
          cell: ({ orderNumber, orderId }) =>
            (orderNumber ?? orderId) && <NodeLink set="orders" name={orderNumber ?? orderId} />,
        },
        {
          title: 'Placed',
          kind: 'short',
          cell: ({ createdAt }) => createdAt && <Time at={createdAt} format="day" />,
        },
        {
          title: 'State',
          kind: 'short',
          cell: ({ orderState }) => orderState && <Badge state={orderState} />,
        },
        {
          title: 'Total',
          kind: 'number',
          cell: ({ orderTotal, currencyCode }) => amountText(orderTotal, currencyCode),
        },
      ]}
    />
  );
}
