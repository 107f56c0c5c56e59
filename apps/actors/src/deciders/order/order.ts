// The state of an order and its parts, shared by the order, delivery, order line and adjustment deciders.
import type { AddressChange, AdjustmentKind, FieldsOf } from '#contracts';
import type { ExactNumber, JsonObject } from '#json';
import type { LinePrice, Totals } from '#order-totals';
import type { ActorState, PartState } from '../../actor/actor-state.js';
import { PartList } from '../../actor/part-list.js';
import { TellingRefusal } from '../../actor/telling-refusal.js';

export interface Order extends ActorState {
  orderState: FieldsOf<'order'>['orderState'];
  currencyCode: string;
  minorUnit: number;
  taxIncluded: boolean;
  customerNumber: string | null;
  invoiceAddress: JsonObject;
  paymentIds: string[];
  lineCount: number;
}

export interface Delivery extends PartState {
  deliveryNumber: string;
  deliveryState: FieldsOf<'delivery'>['deliveryState'];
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

export const deliveries = new PartList<Delivery>('deliveries', 'delivery', 'deliveries in the order');
export const lines = new PartList<OrderLine>('lines', 'order line', 'lines in the order');
export const adjustments = new PartList<Adjustment>('adjustments', 'adjustment', 'adjustments in the order');

export const addressOrNull = (address: JsonObject) =>
  Object.keys(address).length > 0 ? (address as AddressChange) : null;

export function refusalByOrderState(message: string): TellingRefusal {
  const instead = 'The state of the order does not allow this';
  return new TellingRefusal('INVALID_COMMAND', message, { field: 'orderState', instead });
}

export function refusalByDeliveryState(id: string, message: string): TellingRefusal {
  return new TellingRefusal('INVALID_COMMAND', message, {
    field: 'deliveryState',
    part: { table: 'deliveries', id },
    instead: 'The state of the delivery does not allow this',
  });
}
