import { ADJUSTMENT_KINDS } from '#contracts';
import { addEdge, addParts, declareNode, type NodeDeclaration } from './declare-node.js';
import type { GraphNode } from './model.js';

const DECLARATIONS = {
  order: {
    set: 'orders',
    table: 'orders',
    fields: {
      orderNumber: 'text',
      orderState: ['pending', 'confirmed', 'cancelled'],
      channelKey: 'text?',
      customerNumber: 'text?',
      currencyCode: 'text',
      taxIncluded: 'boolean',
      orderTotal: 'number',
      orderTaxTotal: 'number',
      orderDiscountTotal: 'number',
      invoiceAddress: 'address?',
      tags: '[text]',
      dynamic: 'dynamic',
    },
  },
  delivery: {
    set: 'deliveries',
    table: 'deliveries',
    fields: {
      deliveryNumber: 'text',
      deliveryState: ['open', 'completed', 'cancelled', 'cancelledByOrder'],
      channelKey: 'text?',
      deliveryAddress: 'address?',
      shippingPrice: 'number',
      shippingTotal: 'number',
      dynamic: 'dynamic',
    },
  },
  orderLine: {
    set: 'orderLines',
    table: 'order_lines',
    fields: {
      orderLineNumber: 'digits',
      channelKey: 'text?',
      productNumber: 'text',
      description: 'text?',
      quantity: 'number',
      unitPrice: 'number',
      taxFactor: 'number?',
      taxTotal: 'number',
      discountTotal: 'number',
      orderLineTotal: 'number',
      dynamic: 'dynamic',
    },
  },
  adjustment: {
    set: 'adjustments',
    table: 'adjustments',
    fields: {
      kind: ADJUSTMENT_KINDS,
      amount: 'number',
      description: 'text?',
      channelKey: 'text?',
      dynamic: 'dynamic',
    },
  },
  payment: {
    set: 'payments',
    table: 'payments',
    fields: {
      paymentNumber: 'text',
      channelKey: 'text?',
      currencyCode: 'text',
      providerKey: 'text?',
      externalReference: 'text?',
      chargedBalance: 'number',
      tags: '[text]',
      dynamic: 'dynamic',
    },
  },
  sku: { set: 'skus', table: 'skus', fields: { skuNumber: 'text', name: 'text?', dynamic: 'dynamic' } },
  asset: {
    set: 'assets',
    table: 'assets',
    fields: {
      assetNumber: 'text',
      typeKey: 'text',
      externalReference: 'text?',
      tags: '[text]',
      dynamic: 'dynamic',
    },
  },
  ticket: {
    set: 'tickets',
    table: 'tickets',
    fields: {
      ticketNumber: 'text',
      typeKey: 'text',
      ticketState: ['open', 'completed', 'rejected'],
      channelKey: 'text?',
      externalReference: 'text?',
      closedAt: 'instant?',
      tags: '[text]',
      dynamic: 'dynamic',
    },
  },
  identity: {
    set: 'identities',
    table: 'identities',
    fields: {
      type: ['principal', 'client'],
      name: 'text?',
      email: 'text?',
      phone: 'text?',
      roles: '[text]',
      lastActiveAt: 'instant?',
      suspendedAt: 'instant?',
    },
  },
  sending: {
    set: 'sendings',
    table: 'sendings',
    fields: {
      category: 'text',
      recipient: 'text',
      status: ['pending', 'sent', 'failed'],
      retryCount: 'number',
      errorMessage: 'text?',
      sentAt: 'instant?',
      dynamic: 'dynamic',
    },
  },
} satisfies Record<string, Omit<NodeDeclaration, 'name' | 'primaryKey'>>;

/**
 * Names that an earlier release left free, as `NODE.MEMBER` or a set. A store may have given them to its own
 * definitions, and those then win.
 */
export const YIELDING_NAMES = new Set([
  'adjustments',
  'order.adjustments',
  'order.orderDiscountTotal',
  'orderLine.discountTotal',
]);

/** Fresh objects each time, since building a model adds to them. */
export function builtInNodes(): GraphNode[] {
  const nodes = Object.fromEntries(
    Object.entries(DECLARATIONS).map(([name, rest]) => [
      name,
      declareNode({ name, primaryKey: `${name}Id`, ...rest }),
    ]),
  ) as Record<keyof typeof DECLARATIONS, GraphNode>;
  const { order, delivery, orderLine, adjustment, payment, sku } = nodes;

  addParts([order, 'deliveries'], [delivery, 'order'], 'order_id');
  addParts([order, 'orderLines'], [orderLine, 'order'], 'order_id', ['deliveries', 'orderLines']);
  addParts([delivery, 'orderLines'], [orderLine, 'delivery'], 'delivery_id');
  addParts([order, 'adjustments'], [adjustment, 'order'], 'order_id');

  const link = (sourceColumn: string, targetColumn: string) =>
    ({ kind: 'link', table: 'order_payments', sourceColumn, targetColumn }) as const;
  addEdge(order, {
    name: 'payments',
    target: payment,
    cardinality: 'many',
    join: link('order_id', 'payment_id'),
  });
  addEdge(payment, {
    name: 'orders',
    target: order,
    cardinality: 'many',
    join: link('payment_id', 'order_id'),
  });

  // The SKU's number is not guarded: a caller who may read the product number knows it already.
  const productNumber = orderLine.fields.get('productNumber')!;
  const skuNumber = sku.fields.get('skuNumber')!;
  addEdge(orderLine, {
    name: 'sku',
    target: sku,
    cardinality: 'single',
    join: { kind: 'fields', field: productNumber, relatedField: skuNumber, guarded: ['field'] },
  });
  addEdge(sku, {
    name: 'orderLines',
    target: orderLine,
    cardinality: 'many',
    join: { kind: 'fields', field: skuNumber, relatedField: productNumber, guarded: ['relatedField'] },
  });
  return Object.values(nodes);
}
