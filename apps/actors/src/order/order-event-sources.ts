import { ID, type EventSources } from '../actor/event-sources.js';
import { SHARED_SOURCES } from '../actor/shared-commands.js';
import type { OrderCreated, OrderEvent } from './order.js';

const delivery = { table: 'deliveries', idKey: 'deliveryId' } as const;
const line = { table: 'order_lines', idKey: 'orderLineId' } as const;
const adjustment = { table: 'adjustments', idKey: 'adjustmentId' } as const;

export const paymentTarget = ({ paymentId }: { paymentId: string }) => ({ node: 'payment', id: paymentId });

export const ORDER_SOURCES: EventSources<OrderCreated | OrderEvent> = {
  ...SHARED_SOURCES,
  OrderCreated: {
    values: {
      orderNumber: 'orderNumber',
      currencyCode: 'currencyCode',
      minorUnit: 'currencyCode',
      taxIncluded: 'taxIncluded',
      createdAt: 'createdAt',
    },
  },
  OrderConfirmed: { typeTells: 'orderState', values: {} },
  OrderCancelled: { typeTells: 'orderState', values: {} },
  TaxIncludedSet: { values: { taxIncluded: 'taxIncluded' } },
  CustomerNumberSet: { values: { customerNumber: 'customerNumber' } },
  InvoiceAddressSet: { values: { address: 'invoiceAddress' } },
  PaymentLinked: { link: paymentTarget, values: { paymentId: ID } },
  PaymentUnlinked: { link: paymentTarget, values: { paymentId: ID } },

  DeliveryCreated: {
    part: delivery,
    values: { deliveryId: ID, deliveryNumber: 'deliveryNumber', shippingPrice: 'shippingPrice' },
  },
  ShippingPriceSet: { part: delivery, values: { deliveryId: ID, shippingPrice: 'shippingPrice' } },
  DeliveryAddressSet: { part: delivery, values: { deliveryId: ID, address: 'deliveryAddress' } },
  DeliveryDynamicFieldsSet: { part: delivery, values: { deliveryId: ID, fields: 'dynamic' } },
  DeliveryCompleted: { part: delivery, typeTells: 'deliveryState', values: { deliveryId: ID } },
  DeliveryCancelled: { part: delivery, typeTells: 'deliveryState', values: { deliveryId: ID } },

  OrderLineCreated: {
    part: line,
    values: {
      orderLineId: ID,
      deliveryId: { idIn: delivery.table },
      productNumber: 'productNumber',
      description: 'description',
      quantity: 'quantity',
      unitPrice: 'unitPrice',
      taxFactor: 'taxFactor',
      dynamic: 'dynamic',
    },
  },
  OrderLineQuantitySet: { part: line, values: { orderLineId: ID, quantity: 'quantity' } },
  OrderLinePriceSet: {
    part: line,
    values: {
      orderLineId: ID,
      unitPrice: 'unitPrice',
      amount: ['orderLineTotal', 'taxTotal'],
      discountTotal: 'discountTotal',
      taxFactor: 'taxFactor',
    },
  },
  OrderLineDescriptionSet: { part: line, values: { orderLineId: ID, description: 'description' } },
  OrderLineDynamicFieldsSet: { part: line, values: { orderLineId: ID, fields: 'dynamic' } },
  OrderLineDeleted: { part: line, values: { orderLineId: ID } },

  AdjustmentCreated: {
    part: adjustment,
    values: {
      adjustmentId: ID,
      kind: 'kind',
      amount: 'amount',
      description: 'description',
      dynamic: 'dynamic',
    },
  },
  AdjustmentDeleted: { part: adjustment, values: { adjustmentId: ID } },
};
