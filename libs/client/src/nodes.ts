import type { AddressChange, AdjustmentKind } from '#contracts';
import type { ExactNumber, JsonObject } from '#json';

export type Address = AddressChange;

type Text = string | null;

interface Timestamps {
  createdAt: string;
  lastModified: string;
}

interface Dynamic extends Timestamps {
  dynamic: JsonObject;
}

/** The fields of the built-in nodes. Merge into this interface to type your own nodes. */
export interface NodeFields {
  order: OrderFields;
  delivery: DeliveryFields;
  orderLine: OrderLineFields;
  adjustment: AdjustmentFields;
  payment: PaymentFields;
  sku: SkuFields;
  asset: AssetFields;
  ticket: TicketFields;
  identity: IdentityFields;
  sending: SendingFields;
}

export interface OrderFields extends Dynamic {
  orderId: string;
  orderNumber: string;
  orderState: 'pending' | 'confirmed' | 'cancelled';
  channelKey: Text;
  customerNumber: Text;
  currencyCode: string;
  taxIncluded: boolean;
  orderTotal: ExactNumber;
  orderTaxTotal: ExactNumber;
  orderDiscountTotal: ExactNumber;
  invoiceAddress: Address | null;
  tags: string[];
}

export interface DeliveryFields extends Dynamic {
  deliveryId: string;
  deliveryNumber: string;
  deliveryState: 'open' | 'completed' | 'cancelled' | 'cancelledByOrder';
  channelKey: Text;
  deliveryAddress: Address | null;
  shippingPrice: ExactNumber;
  shippingTotal: ExactNumber;
}

export interface OrderLineFields extends Dynamic {
  orderLineId: string;
  orderLineNumber: string;
  channelKey: Text;
  productNumber: string;
  description: Text;
  quantity: ExactNumber;
  unitPrice: ExactNumber;
  taxFactor: ExactNumber | null;
  taxTotal: ExactNumber;
  discountTotal: ExactNumber;
  orderLineTotal: ExactNumber;
}

export interface AdjustmentFields extends Dynamic {
  adjustmentId: string;
  kind: AdjustmentKind;
  amount: ExactNumber;
  description: Text;
  channelKey: Text;
}

export interface PaymentFields extends Dynamic {
  paymentId: string;
  paymentNumber: string;
  channelKey: Text;
  currencyCode: string;
  providerKey: Text;
  externalReference: Text;
  chargedBalance: ExactNumber;
  tags: string[];
}

export interface SkuFields extends Dynamic {
  skuId: string;
  skuNumber: string;
  name: Text;
}

export interface AssetFields extends Dynamic {
  assetId: string;
  assetNumber: string;
  typeKey: string;
  externalReference: Text;
  tags: string[];
}

export interface TicketFields extends Dynamic {
  ticketId: string;
  ticketNumber: string;
  typeKey: string;
  ticketState: 'open' | 'completed' | 'rejected';
  channelKey: Text;
  externalReference: Text;
  closedAt: Text;
  tags: string[];
}

export interface IdentityFields extends Timestamps {
  identityId: string;
  type: 'principal' | 'client';
  name: Text;
  email: Text;
  phone: Text;
  roles: string[];
  lastActiveAt: Text;
  suspendedAt: Text;
}

export interface SendingFields extends Dynamic {
  sendingId: string;
  category: string;
  recipient: string;
  status: 'pending' | 'sent' | 'failed';
  retryCount: number;
  errorMessage: Text;
  sentAt: Text;
}

/** Each set's node. */
export interface Sets {
  orders: 'order';
  deliveries: 'delivery';
  orderLines: 'orderLine';
  adjustments: 'adjustment';
  payments: 'payment';
  skus: 'sku';
  assets: 'asset';
  tickets: 'ticket';
  identities: 'identity';
  sendings: 'sending';
}

/** Each edge's target, in brackets where it leads to many. */
export interface NodeEdges {
  order: {
    deliveries: ['delivery'];
    orderLines: ['orderLine'];
    adjustments: ['adjustment'];
    payments: ['payment'];
  };
  delivery: { order: 'order'; orderLines: ['orderLine'] };
  orderLine: { order: 'order'; delivery: 'delivery'; sku: 'sku' };
  adjustment: { order: 'order' };
  payment: { orders: ['order'] };
  sku: { orderLines: ['orderLine'] };
}
