import type { ActorCommand, AdjustmentKind } from '#contracts';
import type { ExactNumber, JsonObject } from '#json';
import type { LinePrice, Totals } from '#order-totals';
import type { ActorState, PartState } from '../actor/actor-state.js';
import type { Fact } from '../actor/decider.js';
import type { SharedEvent } from '../actor/shared-commands.js';

export type OrderCommand = ActorCommand<'order'>;

export type Command<Type> = Extract<OrderCommand, { type: Type }>;

export interface Order extends ActorState {
  orderState: 'pending' | 'confirmed' | 'cancelled';
  currencyCode: string;
  minorUnit: number;
  taxIncluded: boolean;
  /** `createdAt` was given, and holds for the parts that were created with the order too. */
  isBackdated: boolean;
  customerNumber: string | null;
  invoiceAddress: JsonObject;
  deliveries: Record<string, Delivery>;
  lines: Record<string, OrderLine>;
  adjustments: Record<string, Adjustment>;
  paymentIds: string[];
  deliveriesCreated: number;
  linesCreated: number;
  lineCount: number;
  adjustmentsCreated: number;
}

export interface Delivery extends PartState {
  deliveryNumber: string;
  deliveryState: 'open' | 'completed' | 'cancelled' | 'cancelledByOrder';
  address: JsonObject;
  shippingPrice: ExactNumber;
}

export interface LineTerms {
  deliveryId: string;
  productNumber: string;
  description?: string;
  quantity: ExactNumber;
  unitPrice: ExactNumber;
  taxFactor?: ExactNumber;
}

export interface OrderLine extends PartState, LineTerms, LinePrice, Totals {}

export interface AdjustmentTerms {
  kind: AdjustmentKind;
  amount: ExactNumber;
  description?: string;
}

export interface Adjustment extends PartState, AdjustmentTerms {}

export type OrderCreated = Fact<
  'OrderCreated',
  {
    orderNumber: string;
    currencyCode: string;
    /** Recorded, so that a later change to the currency does not change this order's tax. */
    minorUnit: number;
    taxIncluded: boolean;
    createdAt?: string;
  }
>;

export type DeliveryEvent =
  | Fact<'DeliveryCreated', { deliveryId: string; deliveryNumber: string; shippingPrice: ExactNumber }>
  | Fact<'ShippingPriceSet', { deliveryId: string; shippingPrice: ExactNumber }>
  | Fact<'DeliveryAddressSet', { deliveryId: string; address: JsonObject }>
  | Fact<'DeliveryDynamicFieldsSet', { deliveryId: string; fields: JsonObject }>
  | Fact<'DeliveryCompleted' | 'DeliveryCancelled', { deliveryId: string }>;

export type OrderLineEvent =
  | Fact<'OrderLineCreated', LineTerms & { orderLineId: string; dynamic?: JsonObject }>
  | Fact<'OrderLineQuantitySet', { orderLineId: string; quantity: ExactNumber }>
  | Fact<'OrderLinePriceSet', LinePrice & { orderLineId: string }>
  | Fact<'OrderLineDescriptionSet', { orderLineId: string; description: string | null }>
  | Fact<'OrderLineDynamicFieldsSet', { orderLineId: string; fields: JsonObject }>
  | Fact<'OrderLineDeleted', { orderLineId: string }>;

export type AdjustmentEvent =
  | Fact<'AdjustmentCreated', AdjustmentTerms & { adjustmentId: string; dynamic?: JsonObject }>
  | Fact<'AdjustmentDeleted', { adjustmentId: string }>;

export type OrderEvent =
  | SharedEvent
  | DeliveryEvent
  | OrderLineEvent
  | AdjustmentEvent
  | Fact<'TaxIncludedSet', { taxIncluded: boolean }>
  | Fact<'OrderConfirmed' | 'OrderCancelled'>
  | Fact<'CustomerNumberSet', { customerNumber: string | null }>
  | Fact<'InvoiceAddressSet', { address: JsonObject }>
  | Fact<'PaymentLinked' | 'PaymentUnlinked', { paymentId: string }>;
