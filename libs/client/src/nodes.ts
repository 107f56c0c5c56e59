/* eslint-disable @typescript-eslint/no-empty-object-type -- They are interfaces so that users can merge into them. */
import type { AddressChange, FieldsOf, Listed, NodeName, Nodes } from '#contracts';

export type Address = AddressChange;

export interface OrderFields extends FieldsOf<'order'> {}
export interface DeliveryFields extends FieldsOf<'delivery'> {}
export interface OrderLineFields extends FieldsOf<'orderLine'> {}
export interface AdjustmentFields extends FieldsOf<'adjustment'> {}
export interface PaymentFields extends FieldsOf<'payment'> {}
export interface SkuFields extends FieldsOf<'sku'> {}
export interface AssetFields extends FieldsOf<'asset'> {}
export interface TicketFields extends FieldsOf<'ticket'> {}
export interface IdentityFields extends FieldsOf<'identity'> {}
export interface SendingFields extends FieldsOf<'sending'> {}

type BuiltInFields = { [Name in NodeName]: FieldsOf<Name> };

/** The fields of every built-in node, listed here or not. Merge into this interface to type your own nodes. */
export interface NodeFields extends BuiltInFields {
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

type SetOf<Name> = Nodes[Name & NodeName]['set'];
type Yielding = { [Name in NodeName]: Nodes[Name] extends { yields: true } ? Name : never }[NodeName];
type LeadsToOne<Name extends NodeName> =
  Listed<Nodes[Name], 'partOf'> | (Nodes[Name] extends { refersTo: infer Targets } ? keyof Targets : never);
type LeadsToMany<Name extends NodeName> =
  | Listed<Nodes[Name], 'linksTo'>
  | {
      [Other in NodeName]: Name extends LeadsToOne<Other> | Listed<Nodes[Other], 'linksTo'> ? Other : never;
    }[NodeName];

export type BuiltInSets = { [Name in NodeName as SetOf<Name>]: Name };
export type BuiltInEdges = {
  [Name in NodeName]: { [Target in LeadsToOne<Name> & string]: Target } & {
    [Target in LeadsToMany<Name> & string as SetOf<Target>]: [Target];
  };
};

/** The node of each set. Sets added since the first release are left out, so that you can declare their names. */
export interface Sets extends Omit<BuiltInSets, SetOf<Yielding>> {}

/** Each edge's target, in brackets where it leads to many. Merge into it to type the edges of other nodes. */
export interface NodeEdges extends Pick<
  BuiltInEdges,
  'order' | 'delivery' | 'orderLine' | 'payment' | 'sku'
> {}
